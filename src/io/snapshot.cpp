#include "src/io/snapshot.hpp"

#include "src/io/snapshot_mesh.hpp"

namespace strata {
namespace {

/// The tracers' names, or else those of the other quantities, with commas between them.
std::string names_of(const System& system, bool tracers) {
  std::string names;
  for (const PlacedQuantity& quantity : system.quantities()) {
    if (quantity.is_tracer == tracers) names += (names.empty() ? "" : ",") + quantity.primitive;
  }
  return names;
}

/// Collective. Writes some of this rank's leaves to the arrays, of which each quantity has one,
/// and then any potential.
void write_quantities(const Hdf5File& file, const std::vector<ArrayShape>& arrays, const Flow& flow,
                      const Level& level, const CellSet& cells, std::int64_t first_row) {
  const System& system = flow.system();
  const std::vector<PlacedQuantity>& quantities = system.quantities();
  std::vector<int> indices;
  level.storage.list(cells, indices);
  std::vector<std::vector<double>> data;
  data.reserve(arrays.size());
  for (const ArrayShape& array : arrays) data.emplace_back(indices.size() * array.columns);
  CellValues values(system.field_count());
  flow.read_cells(level.number, indices, [&](const HostCells states) {
    for (std::size_t row = 0; row < indices.size(); ++row) {
      states.get(row, values.data());
      system.make_primitive(values);
      for (std::size_t q = 0; q < quantities.size(); ++q) {
        std::copy_n(&values[quantities[q].first], quantities[q].components,
                    &data[q][row * arrays[q].columns]);
      }
    }
  });
  if (flow.potential() != nullptr) data.back() = flow.potential()->values(level.number, indices);
  for (std::size_t q = 0; q < arrays.size(); ++q)
    file.write(arrays[q], first_row, cells.size(), data[q].data());
}

void write_leaves(const Hdf5File& file, const std::vector<ArrayShape>& arrays, const Flow& flow,
                  std::int64_t transfer_bytes) {
  const std::int64_t row_bytes = std::max<std::int64_t>(sizeof(Point), flow.system().state_bytes());
  std::int64_t written = 0;
  for (const Level& level : flow.mesh().levels()) {
    const Numbering leaves(level.leaves);
    const Windows windows(flow.mesh().comm(), leaves.end(), row_bytes, transfer_bytes, written);
    for (std::int64_t w = 0; w < windows.count; ++w) {
      write_quantities(file, arrays, flow, level,
                       leaves.slice(windows.begin(w), windows.begin(w + 1)),
                       windows.first_row + windows.begin(w));
    }
    written += level.census.leaves;
  }
}

}  // namespace

SnapshotEntry write_snapshot(const Flow& flow, const std::string& directory,
                             const std::string& file, const FileAccess& access, SnapshotForm form) {
  const Mesh& mesh = flow.mesh();
  const int dimensions = mesh.dimensions();
  const SnapshotMesh leaves(mesh, form);
  SnapshotEntry entry{file, flow.clock().time, 0, leaves.points()};
  for (const Level& level : mesh.levels()) entry.cells += level.census.leaves;
  std::vector<ArrayShape> quantities;  // a vector has three columns, whatever its components
  for (const Quantity& quantity : flow.system().quantities()) {
    quantities.push_back(
        {quantity.primitive, Scalar::kDouble, entry.cells, quantity.is_vector() ? 3 : 1});
  }
  std::string names = names_of(flow.system(), false);
  if (flow.potential() != nullptr) {
    quantities.push_back({kPotentialName, Scalar::kDouble, entry.cells, 1});
    names.append(",").append(kPotentialName);
  }
  std::vector<ArrayShape> arrays = leaves.arrays();
  arrays.insert(arrays.end(), quantities.begin(), quantities.end());
  OutputFile output(mesh.comm(), directory + "/" + file);
  Hdf5File hdf5(mesh.comm(), output, arrays, 0, access.hints);
  const Domain& domain = mesh.level(0).domain;
  const bool is_full = form == SnapshotForm::kFull;
  hdf5.set("kind", std::string(is_full ? kSnapshotKind : kCompactSnapshotKind));
  hdf5.set("format_version", is_full ? kSnapshotVersion : kCompactSnapshotVersion);
  hdf5.set("time", entry.time);
  hdf5.set("steps", flow.clock().steps);
  hdf5.set("quantities", names);
  if (flow.system().tracer_count() > 0) hdf5.set("tracers", names_of(flow.system(), true));
  for (const auto& [name, value] : flow.system().description().constants)
    hdf5.set(name.c_str(), value);
  if (const auto& gravity = flow.options().forcing.gravity)
    hdf5.set("gravitational_constant", gravity->constant);
  hdf5.set("lower", std::vector(domain.lower.begin(), domain.lower.begin() + dimensions));
  hdf5.set("upper", std::vector(domain.upper.begin(), domain.upper.begin() + dimensions));
  std::vector<double> widths(dimensions);
  for (int axis = 0; axis < dimensions; ++axis) widths[axis] = domain.width(axis);
  hdf5.set("cell_width", widths);
  std::vector<double> periodic(dimensions);
  for (int axis = 0; axis < dimensions; ++axis) periodic[axis] = domain.is_periodic(axis) ? 1 : 0;
  hdf5.set("periodic", periodic);
  leaves.write(hdf5, access.transfer_bytes);
  write_leaves(hdf5, quantities, flow, access.transfer_bytes);
  hdf5.close();
  output.commit();
  return entry;
}

}  // namespace strata
