#include "miniapp/report/report.hpp"

#include <nlohmann/json.hpp>

#include "miniapp/input/warnings.hpp"
#include "miniapp/report/gravity.hpp"
#include "miniapp/report/platform.hpp"
#include "src/evolve/diagnostics/checksum.hpp"
#include "src/io/output_file.hpp"

namespace strata {
namespace {

Tree describe_collectives(const CollectiveCounts& counts) {
  Tree tree;
  for (std::size_t purpose = 0; purpose < kPurposeNames.size(); ++purpose) {
    const auto [calls, occasions] = counts.of(static_cast<Purpose>(purpose));
    tree[kPurposeNames[purpose]] = {{"calls", calls}, {"occasions", occasions}};
  }
  return tree;
}

Tree describe_floor(const System& system, const Clock& clock) {
  Tree floor{{"cells", clock.floored_cells}, {"added", Tree::object()}};
  const std::vector<std::string> names = system.conserved_names();
  for (int c = 0; c < system.own_field_count() - system.auxiliary_count(); ++c)
    floor["added"][names[c]] = clock.added_by_floor.empty() ? 0 : clock.added_by_floor[c];
  return floor;
}

}  // namespace

Tree describe_spread(const Spread& spread) {
  return {{"min", spread.min}, {"mean", spread.mean}, {"max", spread.max}};
}

Tree describe_check(const Check& check) {
  Tree tree{{"name", check.name}, {"verdict", check.verdict()}};
  if (check.skipped_because) {
    tree["reason"] = *check.skipped_because;
    return tree;
  }
  constexpr std::array kKinds = {"within", "at_most", "at_least"};
  tree.update({{"kind", kKinds[static_cast<std::size_t>(check.kind)]},
               {"expected", check.expected},
               {"measured", check.measured},
               {"tolerance", check.tolerance}});
  return tree;
}

Tree make_report(const std::string& case_name, const Setup& setup, const Mesh& mesh,
                 const Outcome& outcome) {
  Tree report{{"format", kReportFormat},
              {"status", outcome.passed() ? "pass" : "fail"},
              {"case", case_name},
              {"steps", outcome.clock.steps},
              {"time", outcome.clock.time},
              {"checksum", hexadecimal(outcome.checksum)},
              {"cell_updates", outcome.clock.cell_updates},
              {"cell_updates_per_second", outcome.cell_updates_per_second},
              {"timed_steps", outcome.timed_steps},
              {"timed_seconds", outcome.timed_seconds},
              {"levels", Tree::array()},
              {"conservation", Tree::object()},
              {"through_sides", Tree::object()},
              {"errors", outcome.errors},
              {"measurements", outcome.measurements},
              {"checks", Tree::array()},
              {"max_cfl", outcome.clock.max_cfl},
              {"fallback_cells", outcome.clock.fallback_cells},
              {"peak_memory_bytes", outcome.peak_memory_bytes},
              {"timers", Tree::object()},
              {"communication", Tree::array()},
              {"collectives", describe_collectives(outcome.collectives)},
              {"build", describe_build()},
              {"machine", describe_machine(mesh.comm(), setup.settings.execution)},
              {"input", setup.keys.effective()}};
  for (const auto& [name, drift] : outcome.drifts) report["conservation"][name] = drift;
  for (const NetInflow& inflow : outcome.through_sides)
    report["through_sides"][inflow.name] = inflow.amount;
  if (outcome.checksum_without_tracers) {
    report["checksum_without_tracers"] = hexadecimal(*outcome.checksum_without_tracers);
    report["tracer_repairs"] = outcome.clock.tracer_repairs;
  }
  if (outcome.gravity) report["gravity"] = describe_gravity(outcome);
  if (outcome.divergence)
    report["divergence"] = {{"mean", outcome.divergence->mean}, {"max", outcome.divergence->max}};
  if (setup.settings.system->has_floor())
    report["floor"] = describe_floor(*setup.settings.system, outcome.clock);
  if (outcome.stopped_by) report["stopped_by"] = *outcome.stopped_by;
  if (outcome.breakdown) report["breakdown"] = *outcome.breakdown;
  std::vector<std::int64_t> steps = outcome.clock.level_steps;
  steps.resize(mesh.level_count());
  for (const Level& level : mesh.levels()) {
    const auto neighbours =
        static_cast<double>(level.interior.ghost_route.traffic().receives.size());
    report["levels"].push_back(
        {{"cells", level.census.cells},
         {"leaves", level.census.leaves},
         {"steps", steps[level.number]},
         {"ranks", level.census.ranks},
         {"imbalance", level.census.imbalance},
         {"neighbours", describe_spread(spread_of(mesh.comm(), neighbours))}});
  }
  for (const auto& [step, time, levels] : outcome.mesh_history) {
    Tree sample{{"step", step}, {"time", time}};
    for (const LevelCensus& census : levels) {
      sample["cells"].push_back(census.cells);
      sample["leaves"].push_back(census.leaves);
      sample["ranks"].push_back(census.ranks);
      sample["imbalance"].push_back(census.imbalance);
    }
    report["mesh_history"].push_back(std::move(sample));
  }
  for (const Check& check : outcome.checks) report["checks"].push_back(describe_check(check));
  for (const RegionTime& region : outcome.timers)
    report["timers"][region.name] = describe_spread(region);
  for (const TrafficReport& traffic : outcome.traffic) {
    report["communication"].push_back({{"kind", traffic.kind},
                                       {"level", traffic.level},
                                       {"messages", traffic.messages},
                                       {"bytes", traffic.bytes},
                                       {"wait_seconds", describe_spread(traffic.wait_seconds)}});
  }
  if (outcome.profile) {
    Tree& profile = report["profile"] = {
        {"bandwidth", outcome.profile->bandwidth},
        {"modelled_bytes_per_update", setup.settings.execution.modelled_bytes_per_update(
                                          *setup.settings.system, mesh.dimensions())},
        {"kernels", Tree::object()}};
    for (const auto& [label, launches, seconds] : outcome.profile->kernels) {
      profile["kernels"][label] = {{"launches", launches}, {"seconds", describe_spread(seconds)}};
    }
    for (const auto& [loop, share] : outcome.useful_lanes()) profile["useful_lanes"][loop] = share;
    profile["serial_regrid_seconds"] = describe_spread(outcome.profile->serial_regrid_seconds);
  }
  return report;
}

void write_report(const Communicator& comm, const std::string& path, Tree report) {
  report["warnings"] = warnings_so_far();
  write_json(comm, path, report);
}

void write_json(const Communicator& comm, const std::string& path, const Tree& tree) {
  write_text_file(comm, path, tree.dump(2, ' ', false, Tree::error_handler_t::replace) + "\n");
}

}  // namespace strata
