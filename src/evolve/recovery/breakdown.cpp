#include "src/evolve/recovery/breakdown.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <climits>

#include "src/evolve/host_access.hpp"
#include "src/mesh/index_lists.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

std::string describe_state(const System& system, CellValues values) {
  const std::string cause = system.why_inadmissible(values);
  system.make_primitive(values);
  std::vector<std::string> parts;
  for (const PlacedQuantity& quantity : system.quantities()) {
    if (quantity.is_tracer) break;
    const auto first = values.begin() + quantity.first;
    const std::string numbers =
        fmt::format("{:g}", fmt::join(first, first + quantity.components, ", "));
    parts.push_back(quantity.primitive +
                    (quantity.is_vector() ? " (" + numbers + ")" : " " + numbers));
  }
  return fmt::format("{}{}{}", fmt::join(parts, ", "), cause.empty() ? "" : "; ", cause);
}

std::string describe_cell(const StepContext& context, const Level& level, const Cell& cell,
                          const Field& conserved) {
  CellValues values(context.system.field_count());
  read_on_host(conserved, {level.storage.at(cell)}, 1,
               [&](const HostCells& cells) { cells.get(0, values.data()); });
  const int dimensions = level.domain.dimensions;
  const Point centre = level.domain.centre(cell);
  return fmt::format(
      "unphysical state in cell ({}) of level {}, centred on ({:g}), at t = {:g}: {}",
      fmt::join(cell.begin(), cell.begin() + dimensions, ", "), level.number,
      fmt::join(centre.begin(), centre.begin() + dimensions, ", "), context.control.finest_time(),
      describe_state(context.system, values));
}

}  // namespace

CellSet find_unphysical(const StepContext& context, const Level& level, const Spans& cells,
                        const Field& conserved) {
  return level.storage.cells_numbered(
      context.kernels().find_unphysical(cells, inverse_widths_of(level.domain), conserved));
}

void stop_if_any(const StepContext& context, const Level& level, const CellSet& cells,
                 const Field& conserved, const char* remark) {
  const Communicator& comm = context.mesh.comm();
  const CellSet leaves = cells & level.leaves;
  bool has_first = !leaves.empty();
  if (!comm.any(has_first)) return;
  const Cell cell = has_first ? leaves.runs().front().first() : Cell{};
  for (const int axis : {2, 1, 0}) {
    const int mine = has_first ? cell[axis] : INT_MAX;
    has_first = comm.min(mine) == mine && has_first;
  }
  std::optional<std::string> message;
  if (has_first) message = describe_cell(context, level, cell, conserved);
  throw RunError(comm.first_of(message).value_or("") + remark);
}

}  // namespace strata
