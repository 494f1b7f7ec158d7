#include <fmt/format.h>
#include <malloc.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "miniapp/commands/commands.hpp"
#include "miniapp/input/mhd.hpp"
#include "miniapp/output/destinations.hpp"
#include "miniapp/plan/forecast.hpp"
#include "miniapp/plan/printout.hpp"
#include "miniapp/report/platform.hpp"
#include "miniapp/report/report.hpp"
#include "miniapp/restart/resume.hpp"
#include "miniapp/setup/memory.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

constexpr int kMostRanks = 1 << 24;

void require_sound(const PlanArguments& arguments) {
  if (arguments.ranks < 1 || arguments.ranks > kMostRanks)
    throw InputError(fmt::format("--ranks must be from 1 to {}", kMostRanks));
  if (arguments.ranks_per_node.value_or(1) < 1 || arguments.ranks_per_node > kMostRanks)
    throw InputError(fmt::format("--ranks-per-node must be from 1 to {}", kMostRanks));
  if (arguments.sample < 1) throw InputError("--sample must be at least 1");
  const auto& [rate, latency, bandwidth] =
      std::tie(arguments.rate, arguments.latency, arguments.bandwidth);
  if (!arguments.machine && (rate || latency || bandwidth) && !(rate && latency && bandwidth))
    throw InputError("the model needs --machine, or all of --rate, --latency and --bandwidth");
  if (!Range::positive().holds(rate.value_or(1)) ||
      !Range::positive().holds(bandwidth.value_or(1)) ||
      !Range::from(0).holds(latency.value_or(0))) {
    throw InputError("--rate and --bandwidth must be positive numbers, and --latency not negative");
  }
}

/// The machine's file, as the equations and the flags change it. `ranks_per_node` is 0 if none was
/// given.
std::optional<Machine> machine_of(const PlanArguments& arguments, const System& system,
                                  int ranks_per_node) {
  if (!arguments.machine && !arguments.rate) return std::nullopt;
  Machine machine = arguments.machine ? load_machine(*arguments.machine) : Machine{};
  std::error_code ignored;
  if (std::filesystem::equivalent(machine.name, arguments.report.value_or(""), ignored))
    throw InputError("--report would replace the machine's file");
  if (ranks_per_node > 0) machine.ranks_per_node = ranks_per_node;
  if (is_mhd(system)) {
    // A file's rates are the gas's. This is the ratio that docs/performance.md measures on a CPU.
    machine.update_cost = 2.8;
    machine.rate /= machine.update_cost;
    machine.refined_rate /= machine.update_cost;
  }
  if (arguments.rate) {
    machine.rate = machine.refined_rate = *arguments.rate;
    machine.regrid_rate.reset();
  }
  if (arguments.latency) machine.between_nodes.latency = *arguments.latency;
  if (arguments.bandwidth)
    machine.between_nodes.bandwidth = *arguments.bandwidth * std::max(machine.ranks_per_node, 1);
  if (!arguments.machine) machine.within_node = {*arguments.latency, *arguments.bandwidth};
  return machine;
}

/// The work of one rank alone.
Tree make_plan(const PlanArguments& arguments) {
  // Kokkos, the fused scratch and the code that steps are not yet resident.
  constexpr double kStillToCome = 4 << 20;
  const double process_bytes = static_cast<double>(peak_resident_bytes()) + kStillToCome;
  const Communicator alone(MPI_COMM_SELF);
  const auto [setup, resumption] =
      find_start(alone, arguments.input.name, arguments.input.overrides);
  const Settings& settings = setup->settings;
  Sharing sharing = settings.execution.sharing;
  PlanOptions options{arguments.ranks_per_node.value_or(sharing.ranks_per_node),
                      arguments.all_ranks ? arguments.ranks : arguments.sample};
  const std::optional<Machine> machine =
      machine_of(arguments, *settings.system, options.ranks_per_node);
  if (machine) options.ranks_per_node = machine->ranks_per_node;
  if (sharing.ranks_per_node == 0) sharing.ranks_per_node = options.ranks_per_node;
  if (settings.gravity) options.other = stencils_of_multigrid();
  require_memory_to_plan(settings, arguments.ranks);
#ifdef __GLIBC__
  // Planning makes and drops many large sets. Their pages are reused, and not faulted in again.
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
#endif
  Tree report{{"format", kReportFormat},
              {"case", arguments.input.name},
              {"lacks_adapted_levels", settings.adapt && !resumption}};
  try {
    const MeshPlan plan = plan_mesh(
        settings.domain,
        resumption ? resumption->split : cells_to_split(settings.domain, settings.refinements),
        arguments.ranks, sharing, options);
    std::vector<GridPlan> grids;
    if (settings.gravity) grids = plan_multigrid(settings.domain, plan, sharing, options);
    report.update(forecast(settings, plan, grids, options.ranks_per_node, process_bytes, machine));
  } catch (const std::length_error& error) {
    throw InputError(error.what());
  }
  print_plan(report);
  report.update({{"build", describe_build()}, {"input", setup->keys.effective()}});
  return report;
}

}  // namespace

ExitStatus plan_command(const Communicator& comm, const PlanArguments& arguments) {
  require_sound(arguments);
  require_destinations(comm, arguments.input.name, {arguments.report});
  Tree report;
  comm.fail_together<InputError>([&] {
    if (comm.is_root()) report = make_plan(arguments);
  });
  if (arguments.report) write_report(comm, *arguments.report, report);
  return kPassed;
}

}  // namespace strata
