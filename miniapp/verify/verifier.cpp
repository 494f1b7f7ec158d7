#include "miniapp/verify/verifier.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/io/output_file.hpp"
#include "src/io/table.hpp"

namespace strata {
namespace {

void print_row(const Check& check) {
  constexpr std::array kRelations = {"", "<= ", ">= "};
  fmt::print(
      "{:<66}{:>13}{:>12.5g}{:>10}  {}\n", check.name,
      fmt::format("{}{:.5g}", kRelations[static_cast<std::size_t>(check.kind)], check.expected),
      check.measured,
      check.kind == Check::Kind::kWithin ? fmt::format("{:.2g}", check.tolerance) : "",
      check.failed() ? "MISS" : "ok");
  std::fflush(stdout);
}

}  // namespace

std::vector<Check> own_checks(const Outcome& outcome) {
  const std::size_t first = std::min(outcome.drifts.size(), outcome.checks.size());
  std::vector<Check> checks(outcome.checks.begin() + static_cast<std::ptrdiff_t>(first),
                            outcome.checks.end());
  for (Check& check : checks) {
    if (check.skipped_because) check = Check::at_most(check.name, NAN, NAN);  // a miss
  }
  if (checks.empty()) checks.push_back(Check::at_most("a check of its own", NAN, NAN));
  return checks;
}

Trial::Trial(Verifier& verifier, const Communicator& comm, const std::string& name,
             const Overrides& overrides, const Overrides& last)
    : verifier_(verifier),
      setup_(comm, name, joined(joined(overrides, verifier.overrides()), last)),
      simulation_(comm, setup_) {}

Outcome Trial::run(std::optional<double> until) {
  advance(until.value_or(setup_.settings.time.end));
  Outcome outcome = simulation_.assess();
  if (!outcome.breakdown) {
    verifier_.worst_drift_ = std::max(verifier_.worst_drift_, largest_drift(outcome.drifts));
  } else if (simulation_.mesh().comm().is_root()) {
    ++verifier_.breakdowns_;
    fmt::print(stderr, "strata: a run broke down: {}\n", *outcome.breakdown);
  }
  return outcome;
}

void Trial::keep(const std::string& name, bool with_exact) const {
  const std::optional<std::string>& directory = verifier_.arguments_.keep;
  if (!directory) return;
  write_table(evolution(), *directory + "/" + name + ".csv");
  if (with_exact) simulation_.write_exact_table(*directory + "/" + name + ".exact.csv");
}

void Verifier::record(const Check& check) {
  if (comm_.is_root() && rows_.empty()) {
    fmt::print("{:<66}{:>13}{:>12}{:>10}  verdict\n", "check", "expected", "measured", "tolerance");
  }
  rows_.push_back(check);
  if (comm_.is_root()) print_row(check);
}

void Verifier::record(const std::string& run_name, Check check) {
  check.name = run_name + ": " + check.name;
  record(check);
}

void Verifier::conclude() {
  record(Check::at_most("all runs: largest drift of mass, momentum or energy", kAllowedDrift,
                        comm_.max(worst_drift_)));
  record(Check::at_most("all runs: breakdowns", 0, comm_.sum(breakdowns_)));
}

void Verifier::keep(const std::string& name, const std::string& text) const {
  if (arguments_.keep) write_text_file(comm_, *arguments_.keep + "/" + name + ".csv", text);
}

}  // namespace strata
