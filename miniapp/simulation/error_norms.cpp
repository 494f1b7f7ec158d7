#include "miniapp/simulation/error_norms.hpp"

#include "src/parallel/global_sum.hpp"

namespace strata {

std::map<std::string, double> measure_errors(const Flow& flow, const AnyProblem& problem) {
  const System& system = flow.system();
  const int fields = system.own_field_count();
  const double time = flow.clock().time;
  ExactSums difference(fields);
  ExactSums size(fields);
  const std::vector<double> volumes = cell_volumes(flow.mesh());
  CellValues exact(system.field_count());
  visit_leaf_values(flow, [&](const Level& level, const Cell& cell, CellValues& found) {
    system.make_primitive(found);
    problem.exact_values(level.domain, cell, time, exact);
    const double volume = volumes[level.number];
    for (int c = 0; c < fields; ++c) {
      difference[c].add(volume * std::abs(found[c] - exact[c]));
      size[c].add(volume * std::abs(exact[c]));
    }
  });
  difference = global_sums(flow.mesh().comm(), difference);
  size = global_sums(flow.mesh().comm(), size);
  const std::vector<std::string> names = system.primitive_names();
  std::map<std::string, double> errors;
  for (int c = 0; c < fields; ++c) {
    const double scale = size[c].value();
    if (scale > 0) errors[names[c]] = difference[c].value() / scale;
  }
  return errors;
}

}  // namespace strata
