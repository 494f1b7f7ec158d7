#include "miniapp/restart/saved_run.hpp"

#include <nlohmann/json.hpp>

namespace strata {

constexpr const char* kScaleSuffix = "_scale";

// JSON keeps every bit of a double, since numbers are written with digits that round-trip.

/// The digits that are not zero, as [position, digit], all with the sum's sign.
void to_json(Tree& tree, ExactSum sum) {
  sum.normalise();
  const bool negative = sum.digit[ExactSum::kDigits - 1] < 0;
  if (negative) sum = sum.negated();
  tree = Tree::array();
  for (int d = 0; d < ExactSum::kDigits; ++d) {
    if (sum.digit[d] != 0) tree.push_back({d, negative ? -sum.digit[d] : sum.digit[d]});
  }
}

void from_json(const Tree& tree, ExactSum& sum) {
  for (const Tree& pair : tree)
    sum.digit[pair.at(0).get<std::size_t>() % ExactSum::kDigits] = pair.at(1);
  sum.normalise();
}

void to_json(Tree& tree, FractionRange range) { tree = {range.least, range.greatest}; }

void from_json(const Tree& tree, FractionRange& range) { range = {tree.at(0), tree.at(1)}; }

void to_json(Tree& tree, const SnapshotEntry& entry) {
  tree = {
      {"file", entry.file}, {"time", entry.time}, {"cells", entry.cells}, {"points", entry.points}};
}

void from_json(const Tree& tree, SnapshotEntry& entry) {
  entry = {tree.at("file"), tree.at("time"), tree.at("cells"), tree.at("points")};
}

std::string make_header(const Tree& input, const SavedRun& run) {
  Tree header{{"steps", run.clock.steps},
              {"time", run.clock.time},
              {"dt", run.clock.dt},
              {"max_cfl", run.clock.max_cfl},
              {"fallback_cells", run.clock.fallback_cells},
              {"cell_updates", run.clock.cell_updates},
              {"level_steps", run.clock.level_steps},
              {"start", run.budget.start},
              {"supplied", run.budget.supplied},
              {"from_sources", run.budget.from_sources},
              {"snapshots", run.snapshots},
              {"input", input}};
  for (const auto& [name, scale] : run.budget.scales) header[name + kScaleSuffix] = scale;
  if (!run.clock.tracer_ranges.empty()) {
    header["tracer_ranges"] = run.clock.tracer_ranges;
    header["tracer_repairs"] = run.clock.tracer_repairs;
  }
  if (run.clock.floored_cells > 0) {
    header["floored_cells"] = run.clock.floored_cells;
    header["added_by_floor"] = run.clock.added_by_floor;
  }
  if (run.budget.binding != 0) header["gravitational_energy"] = run.budget.binding;
  if (!run.measurements.empty()) header["measurements"] = run.measurements;
  return header.dump();
}

Tree input_in_header(const std::string& header) {
  Tree input = Tree::parse(header).at("input");
  // A run from before this key existed went without what it adds.
  if (input.contains("adapt") && input["adapt"].contains("criterion"))
    input["adapt"].emplace("curvature", 0.0);
  return input;
}

SavedRun run_in_header(const std::string& header, const System& system) {
  const Tree tree = Tree::parse(header);
  SavedRun run;
  tree.at("steps").get_to(run.clock.steps);
  tree.at("time").get_to(run.clock.time);
  tree.at("dt").get_to(run.clock.dt);
  tree.at("max_cfl").get_to(run.clock.max_cfl);
  tree.at("fallback_cells").get_to(run.clock.fallback_cells);
  run.clock.cell_updates = tree.value("cell_updates", std::int64_t{0});
  run.clock.level_steps = tree.value("level_steps", std::vector<std::int64_t>());
  run.clock.tracer_ranges = tree.value("tracer_ranges", std::vector<FractionRange>());
  run.clock.tracer_repairs = tree.value("tracer_repairs", std::int64_t{0});
  run.clock.floored_cells = tree.value("floored_cells", std::int64_t{0});
  run.clock.added_by_floor = tree.value("added_by_floor", std::vector<double>());
  tree.at("start").get_to(run.budget.start);
  for (const Quantity& quantity : system.quantities()) {
    if (quantity.kind != Quantity::kPositive)
      tree.at(quantity.conserved + kScaleSuffix).get_to(run.budget.scales[quantity.conserved]);
  }
  tree.at("supplied").get_to(run.budget.supplied);
  run.budget.from_sources = tree.value("from_sources", ExactSums(run.budget.supplied.size()));
  run.budget.binding = tree.value("gravitational_energy", 0.0);
  run.measurements = tree.value("measurements", Measurements());
  tree.at("snapshots").get_to(run.snapshots);
  return run;
}

}  // namespace strata
