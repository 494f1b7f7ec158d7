// XDMF 2, which ParaView, VisIt and VTK all read.
#include <fmt/format.h>

#include "src/io/snapshot.hpp"

namespace strata {
namespace {

std::string describe_grid(const System& system, int dimensions, const SnapshotEntry& snapshot,
                          bool has_potential) {
  const auto data = [&](const char* name, std::int64_t rows, int columns, const char* type,
                        int bytes) {
    return fmt::format(
        R"(<DataItem Format="HDF" Dimensions="{}{}" NumberType="{}" Precision="{}">{}:/{}</DataItem>)",
        rows, columns > 1 ? fmt::format(" {}", columns) : "", type, bytes, snapshot.file, name);
  };
  const auto attribute = [&](const char* name, int columns, const char* type, int bytes) {
    return fmt::format(R"(        <Attribute Name="{}" AttributeType="{}" Center="Cell">
          {}
        </Attribute>
)",
                       name, columns > 1 ? "Vector" : "Scalar",
                       data(name, snapshot.cells, columns, type, bytes));
  };
  std::string attributes;
  for (const Quantity& quantity : system.quantities())
    attributes += attribute(quantity.primitive.c_str(), quantity.is_vector() ? 3 : 1, "Float", 8);
  if (has_potential) attributes += attribute(kPotentialName, 1, "Float", 8);
  constexpr std::array kTopologies = {"Polyline", "Quadrilateral", "Hexahedron"};
  return fmt::format(R"(      <Grid Name="leaves" GridType="Uniform">
        <Time Value="{}"/>
        <Topology TopologyType="{}" NumberOfElements="{}" NodesPerElement="{}">
          {}
        </Topology>
        <Geometry GeometryType="XYZ">
          {}
        </Geometry>
{}      </Grid>
)",
                     snapshot.time, kTopologies[dimensions - 1], snapshot.cells, 1 << dimensions,
                     data("connectivity", snapshot.cells, 1 << dimensions, "Int", 8),
                     data("points", snapshot.points, 3, "Float", 8),
                     attributes + attribute("level", 1, "Int", 4) + attribute("rank", 1, "Int", 4));
}

}  // namespace

std::string describe_series(const System& system, int dimensions,
                            const std::vector<SnapshotEntry>& snapshots, bool has_potential) {
  std::string grids;
  for (const SnapshotEntry& snapshot : snapshots)
    grids += describe_grid(system, dimensions, snapshot, has_potential);
  return fmt::format(R"(<?xml version="1.0"?>
<Xdmf Version="2.0">
  <Domain>
    <Grid Name="snapshots" GridType="Collection" CollectionType="Temporal">
{}    </Grid>
  </Domain>
</Xdmf>
)",
                     grids);
}

}  // namespace strata
