#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "miniapp/commands/commands.hpp"
#include "miniapp/input/text.hpp"
#include "miniapp/problems/registry.hpp"
#include "miniapp/report/platform.hpp"
#include "miniapp/report/report.hpp"
#include "miniapp/verify/verifier.hpp"
#include "src/io/output_file.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

using Study = void(Verifier&);

WhyNot why_program_lacks(const Communicator& comm, const std::string& study) {
  if (const std::optional<std::string> name = replaced_case_of(study))
    return fmt::format("this program has its own case '{}'", *name);
  try {
    if (study == "mhd") const Setup probe(comm, "mhd_wave", {});
  } catch (const InputError&) {
    return "this program lacks the built-in MHD, which the CMake option STRATA_SYSTEMS adds";
  }
  return std::nullopt;
}

std::vector<Study*> choose_studies(const Communicator& comm, const std::vector<std::string>& only) {
  const Choices<Study*> studies = {{"tables", verify_tables},
                                   {"waves", verify_waves},
                                   {"shock_tubes", verify_shock_tubes},
                                   {"blast_waves", verify_blast_waves},
                                   {"odd_even", verify_odd_even},
                                   {"same_bits", verify_same_bits},
                                   {"sedov", verify_sedov},
                                   {"implosion", verify_implosion},
                                   {"kelvin_helmholtz", verify_kelvin_helmholtz},
                                   {"rayleigh_taylor", verify_rayleigh_taylor},
                                   {"adaptive", verify_adaptive},
                                   {"standard", verify_standard},
                                   {"gravity", verify_gravity},
                                   {"mhd", verify_mhd}};
  std::vector<std::string> names;
  for (const auto& study : studies) names.push_back(study.first);
  std::vector<Study*> chosen;
  for (const std::string& name : only.empty() ? names : only) {
    const auto found = std::find(names.begin(), names.end(), lower_case(trimmed(name)));
    if (found == names.end()) {
      throw InputError(
          fmt::format("no study '{}': choose from {}", printable(name), fmt::join(names, ", ")));
    }
    if (const WhyNot why = why_program_lacks(comm, *found)) {
      if (!only.empty()) throw InputError(fmt::format("the study {} cannot run: {}", *found, *why));
      if (comm.is_root()) fmt::print("The study {} is left out: {}.\n", *found, *why);
      continue;
    }
    chosen.push_back(studies[found - names.begin()].second);
  }
  return chosen;
}

/// The studies set each case's mesh, problem and times themselves.
void require_general(const std::vector<std::string>& overrides) {
  for (const std::string& assignment : overrides) {
    const std::string key = lower_case(trimmed(assignment.substr(0, assignment.find('='))));
    if (key.rfind("hydro.", 0) != 0 && key.rfind("execution.", 0) != 0 && key != "time.cfl") {
      throw InputError(
          fmt::format("verify takes overrides of hydro, execution and time.cfl, not '{}'",
                      printable(assignment)));
    }
  }
}

}  // namespace

ExitStatus verify_command(const Communicator& comm, const VerifyArguments& arguments) {
  const std::vector<Study*> studies = choose_studies(comm, arguments.only);
  require_general(arguments.overrides);
  Overrides keys = arguments.overrides;
  if (std::all_of(studies.begin(), studies.end(), [](Study* study) { return study == verify_mhd; }))
    keys = joined(keys, last_overrides_for_mhd(keys));
  const Setup sample(comm, "sod", keys);
  if (arguments.keep) require_directory(comm, *arguments.keep);
  if (arguments.report) OutputFile::require_writable(comm, *arguments.report);

  const Stopwatch watch;
  Verifier verifier(comm, arguments);
  for (Study* study : studies) study(verifier);
  verifier.conclude();

  const std::vector<Check>& rows = verifier.rows();
  const auto misses =
      std::count_if(rows.begin(), rows.end(), [](auto& row) { return row.failed(); });
  if (comm.is_root()) {
    fmt::print("\n{} checks, {} missed, in {:.0f} s\n{}\n", rows.size(), misses, watch.seconds(),
               misses == 0 ? "PASS" : "FAIL");
  }
  if (arguments.report) {
    Tree report{{"format", kReportFormat},
                {"status", misses == 0 ? "pass" : "fail"},
                {"full", arguments.full},
                {"overrides", arguments.overrides},
                {"checks", Tree::array()},
                {"build", describe_build()},
                {"machine", describe_machine(comm, sample.settings.execution)}};
    for (const Check& row : rows) report["checks"].push_back(describe_check(row));
    write_report(comm, *arguments.report, report);
  }
  return misses == 0 ? kPassed : kFailed;
}

}  // namespace strata
