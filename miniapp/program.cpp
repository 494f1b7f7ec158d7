// The command line, and the one place where errors become a message and an exit status.
#include "miniapp/program.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "miniapp/commands/commands.hpp"
#include "miniapp/commands/eos_table.hpp"
#include "miniapp/input/warnings.hpp"
#include "miniapp/report/platform.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

void add_overrides(CLI::App& command, std::vector<std::string>& overrides) {
  // CLI11 would split a positional list's items at their brackets and commas.
  command.allow_extras();
  command.footer("Each further KEY=VALUE overrides one key, as in hydro.riemann=hll.");
  command.callback([&] {
    overrides = command.remaining();
    for (const std::string& word : overrides) {
      if (word.rfind('-', 0) == 0) throw InputError("unknown flag " + word + "; see --help");
    }
  });
}

void add_case_arguments(CLI::App& command, CaseArguments& arguments) {
  command
      .add_option("CASE", arguments.name,
                  "A built-in case, a TOML file, a checkpoint, or a directory of checkpoints")
      ->required();
  add_overrides(command, arguments.overrides);
}

CLI::App& add_run(CLI::App& app, RunArguments& arguments) {
  CLI::App& run = *app.add_subcommand("run", "Run a case, and check it");
  add_case_arguments(run, arguments.input);
  run.add_option("--report", arguments.report, "Write the results as JSON")->type_name("FILE");
  run.add_option("--table", arguments.table, "Write the final leaves as CSV")->type_name("FILE");
  run.add_option("--exact", arguments.exact, "Write the exact solution at the leaves as CSV")
      ->type_name("FILE");
  run.add_flag("--profile", arguments.profile,
               "Time each kernel, and measure the memory's bandwidth");
  return run;
}

CLI::App& add_plan(CLI::App& app, PlanArguments& arguments) {
  CLI::App& plan =
      *app.add_subcommand("plan", "Show what a case would be on many ranks, without running it");
  add_case_arguments(plan, arguments.input);
  // CLI11 would read 010 as octal.
  const auto without_leading_zeros = [](const std::string& text) {
    return text.substr(std::min(text.find_first_not_of('0'), text.size() - 1));
  };
  plan.add_option("--ranks", arguments.ranks, "How many ranks")
      ->required()
      ->transform(without_leading_zeros);
  plan.add_option("--ranks-per-node", arguments.ranks_per_node,
                  "How many consecutive ranks share a node (default: the machine's, or all)")
      ->transform(without_leading_zeros);
  CLI::Option* sample =
      plan.add_option("--sample", arguments.sample, "On more ranks, build only about this many")
          ->capture_default_str()
          ->transform(without_leading_zeros);
  plan.add_flag("--all-ranks", arguments.all_ranks, "Build every rank, however many")
      ->excludes(sample);
  plan.add_option("--report", arguments.report, "Write the plan as JSON")->type_name("FILE");
  plan.add_option("--machine", arguments.machine,
                  "Model a step on frontier, perlmutter, cpu_cluster, or a machine's TOML file")
      ->type_name("NAME|FILE");
  plan.add_option("--rate", arguments.rate,
                  "For the model: one rank's measured cell updates a second");
  plan.add_option("--latency", arguments.latency, "For the model: seconds for a message");
  plan.add_option("--bandwidth", arguments.bandwidth, "For the model: one rank's bytes a second");
  return plan;
}

CLI::App& add_verify(CLI::App& app, VerifyArguments& arguments) {
  CLI::App& verify = *app.add_subcommand("verify", "Compare this build with the paper");
  verify.add_flag("--full", arguments.full, "Add the long runs, which can take an hour");
  verify.add_option("--only", arguments.only, "Run only these studies")
      ->type_name("A,B")
      ->delimiter(',')
      ->allow_extra_args(false);
  verify.add_option("--report", arguments.report, "Write the rows as JSON")->type_name("FILE");
  verify.add_option("--keep", arguments.keep, "Save the gallery's data here")->type_name("DIR");
  add_overrides(verify, arguments.overrides);
  return verify;
}

CLI::App& add_eos_table(CLI::App& app, EosTableArguments& arguments) {
  CLI::App& table = *app.add_subcommand("eos-table", "Write a table of an equation of state");
  table.add_option("FILE", arguments.file, "The HDF5 file to write")->required();
  CLI::Option* gas = table.add_option("--gas", arguments.gas, "Tabulate a built-in gas")
                         ->check(CLI::IsMember({"ideal", "hybrid"}));
  const auto add_formula = [&](const char* flag, std::optional<std::string>& text,
                               const char* help) {
    table.add_option(flag, text, help)->type_name("FORMULA")->excludes(gas);
  };
  add_formula("--pressure", arguments.pressure, "Of rho, and the internal energy per mass e");
  add_formula("--sound-speed", arguments.sound_speed, "Of rho and e (default: from the pressure)");
  add_formula("--energy-offset", arguments.energy_offset, "Of rho; the energy axis is e less this");
  table
      .add_flag("--cold-floor", arguments.has_cold_floor,
                "The least energy's values hold below it too")
      ->excludes(gas);
  const auto add_list = [&](const char* flag, auto& values, const char* help) {
    return table.add_option(flag, values, help)->delimiter(',')->allow_extra_args(false);
  };
  add_list("--density", arguments.density, "The range of the density")->type_name("LOW,HIGH");
  add_list("--energy", arguments.energy, "The range of the energy axis")->type_name("LOW,HIGH");
  add_list("--per-octave", arguments.per_octave,
           "Steps in a factor of 2, for both axes or for each")
      ->type_name("N[,N]");
  add_overrides(table, arguments.overrides);
  table.footer(
      "With --gas, each further KEY=VALUE sets a parameter, as in hydro.gamma=1.5 or "
      "eos.gamma_1=1.31.");
  return table;
}

ExitStatus dispatch(const Runtime& runtime, const std::vector<std::string>& words) {
  CLI::App app("Compressible hydrodynamics and MHD on a mesh refined cell by cell.", "strata");
  app.footer("Flags that begin with --kokkos- reach Kokkos; see --kokkos-help.");
  app.set_version_flag("--version", describe_version());
  app.require_subcommand(0, 1);

  RunArguments run_arguments;
  const CLI::App& run = add_run(app, run_arguments);
  PlanArguments plan_arguments;
  const CLI::App& plan = add_plan(app, plan_arguments);
  VerifyArguments verify_arguments;
  const CLI::App& verify = add_verify(app, verify_arguments);
  EosTableArguments eos_table_arguments;
  const CLI::App& eos_table = add_eos_table(app, eos_table_arguments);

  std::optional<std::string> case_to_print;
  CLI::App& cases = *app.add_subcommand("cases", "List the built-in cases, or print one");
  cases.add_option("CASE", case_to_print, "The case to print, as TOML");

  CaseArguments keys_arguments;
  CLI::App& keys = *app.add_subcommand("keys", "List a case's keys, with their values and ranges");
  add_case_arguments(keys, keys_arguments);
  std::optional<std::string> keys_report;
  keys.add_option("--report", keys_report, "Write the input and the build as JSON")
      ->type_name("FILE");

  std::vector<std::string> kokkos_flags;
  std::vector<std::string> reversed;  // as CLI11 wants them
  for (const std::string& word : words) {
    if (word.rfind("--kokkos-", 0) == 0) {
      kokkos_flags.push_back(word);
    } else {
      reversed.insert(reversed.begin(), word);
    }
  }
  const Communicator& comm = runtime.world();
  try {
    app.parse(reversed);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) throw InputError(fmt::format("{}; see --help", error.what()));
    if (comm.is_root()) app.exit(error);
    return kPassed;
  }

  if (cases.parsed() || keys.parsed() || plan.parsed() || eos_table.parsed()) {
    for (const std::string& flag : kokkos_flags)
      warn(comm, flag + " has no effect, since no kernel runs");
  }
  if (cases.parsed()) return cases_command(comm, case_to_print);
  if (keys.parsed()) return keys_command(comm, keys_arguments, keys_report);
  if (plan.parsed()) return plan_command(comm, plan_arguments);
  if (eos_table.parsed()) return eos_table_command(comm, eos_table_arguments);
  runtime.start_kokkos(kokkos_flags);
  if (run.parsed()) return run_command(runtime, run_arguments);
  if (verify.parsed()) return verify_command(comm, verify_arguments);
  if (std::count(kokkos_flags.begin(), kokkos_flags.end(), "--kokkos-help") > 0) return kPassed;
  throw InputError("no command given; try 'strata run sod', or see --help");
}

}  // namespace

int run_program(int argc, char** argv) {
  const Runtime runtime(argc, argv);
  const auto stop = [&](const std::exception& error, ExitStatus status) {
    if (runtime.world().is_root()) fmt::print(stderr, "strata: error: {}\n", error.what());
    return status;
  };
  try {
    return dispatch(runtime, {argv + 1, argv + argc});
  } catch (const InputError& error) {
    return stop(error, kBadInput);
  } catch (const RunError& error) {
    return stop(error, kFailed);
  }
}

}  // namespace strata
