#include <nlohmann/json.hpp>

#include "miniapp/commands/commands.hpp"
#include "miniapp/commands/stop_request.hpp"
#include "miniapp/input/warnings.hpp"
#include "miniapp/output/destinations.hpp"
#include "miniapp/output/recorder.hpp"
#include "miniapp/report/console.hpp"
#include "miniapp/report/progress.hpp"
#include "miniapp/report/report.hpp"
#include "miniapp/simulation/doubts.hpp"
#include "src/io/table.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

std::string how_to_resume(const OutputSettings& output, const Clock& clock) {
  if (!has_hdf5()) return std::string("; a checkpoint ") + kNeedsHdf5;
  if (output.directory.empty()) return "; with an output.directory, it would leave a checkpoint";
  return "; it can resume from the checkpoint of step " + std::to_string(clock.steps) + " in " +
         output.directory;
}

}  // namespace

ExitStatus run_command(const Runtime& runtime, const RunArguments& arguments) {
  const Communicator& comm = runtime.world();
  const std::string& name = arguments.input.name;
  const StopRequest stop_request;
  const Start start = find_start(comm, name, arguments.input.overrides);
  Setup& setup = *start.setup;
  const Resumption* resumption = start.resumption ? &*start.resumption : nullptr;
  Recorder recorder(comm, setup, resumption);
  require_destinations(comm, name, {arguments.report, arguments.table, arguments.exact});
  if (arguments.profile) start_timing_kernels();
  Simulation simulation(comm, setup, resumption);
  const Evolution& evolution = simulation.evolution();
  const bool oversubscribed = is_oversubscribed(comm);
  if (comm.is_root()) {
    print_mesh(resumption != nullptr ? resumption->checkpoint.path() : name, setup.settings,
               simulation.mesh());
    if (oversubscribed)
      std::puts("  There are more threads than cores, so the rate will be low.\n");
    if (resumption != nullptr) print_resumption(evolution.clock());
  }
  for (const std::string& doubt : doubts_about(setup, evolution)) warn(comm, doubt);

  const TimeSettings& time = setup.settings.time;
  const auto output = [&](const auto& work) { simulation.timers().time(Region::kOutput, work); };
  std::optional<std::string> stopped_by;
  output([&] { recorder.begin(simulation); });
  {
    Progress progress(setup, evolution.clock(), runtime.is_interactive());
    simulation.run(time.end, [&] {
      if (comm.is_root()) progress.after_step(evolution.clock());
      output([&] { recorder.after_step(simulation); });
      if (!simulation.has_reached(time.end))
        stopped_by = stop_request.reason(comm, time.wall_limit);
      return !stopped_by;
    });
  }
  const bool outgrown = simulation.has_outgrown_memory();
  if (outgrown || !simulation.has_broken_down())
    output([&] { recorder.end(simulation, outgrown || stopped_by.has_value()); });

  Outcome outcome = simulation.assess();
  outcome.stopped_by = stopped_by;
  if (const WhyNot doubt = doubt_about_energy(simulation, outcome)) warn(comm, *doubt);
  if (const WhyNot doubt = doubt_about_floor(simulation)) warn(comm, *doubt);
  if (outgrown && outcome.breakdown)
    *outcome.breakdown += how_to_resume(setup.settings.output, outcome.clock);
  if (arguments.profile) outcome.profile = finish_profile(comm);
  if (comm.is_root() && setup.settings.adapt) {
    std::puts("");
    print_levels(simulation.mesh());
  }
  if (comm.is_root()) print_summary(outcome);
  if (arguments.report) {
    write_report(comm, *arguments.report, make_report(name, setup, simulation.mesh(), outcome));
  }
  if (outcome.breakdown) throw RunError(*outcome.breakdown);
  if (arguments.table) write_table(evolution, *arguments.table);
  if (arguments.exact) {
    if (const WhyNot why_not = simulation.write_exact_table(*arguments.exact)) {
      throw RunError("no exact solution for " + *arguments.exact + ": " + *why_not);
    }
  }
  return outcome.passed() ? kPassed : kFailed;
}

}  // namespace strata
