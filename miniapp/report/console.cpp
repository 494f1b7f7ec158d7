#include "miniapp/report/console.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "miniapp/input/text.hpp"
#include "miniapp/input/warnings.hpp"
#include "miniapp/report/gravity.hpp"
#include "src/parallel/runtime.hpp"

namespace strata {
namespace {

std::string count_of(std::int64_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void print_regions(const Outcome& outcome) {
  fmt::print("  {:<16}{:>10}{:>10}{:>10}{:>8}\n", "seconds in", "min", "mean", "max", "share");
  for (std::size_t r = 0; r < outcome.timers.size(); ++r) {
    const RegionTime& region = outcome.timers[r];
    if (region.max == 0) continue;
    const bool is_step = r >= kFirstStepRegion && outcome.timed_steps > 0;
    fmt::print("  {:<16}{:>10.3f}{:>10.3f}{:>10.3f}{}\n", region.name, region.min, region.mean,
               region.max,
               is_step ? fmt::format("{:>7.1f}%", 100 * region.mean / outcome.timed_seconds) : "");
  }
}

void print_net_inflow(const NetInflow& inflow) {
  const std::string share =
      fmt::format(", {:+.3g}% of that at t = 0", 100 * inflow.amount / inflow.at_start);
  fmt::print("  through sides    {} {:.4g}{}\n", inflow.name, inflow.amount,
             inflow.amount != 0 && inflow.at_start > 0 ? share : "");
}

void print_profile(const Outcome& outcome) {
  const Profile& profile = *outcome.profile;
  fmt::print("\n  {:<36}{:>10}{:>14}\n", "kernel", "launches", "mean seconds");
  for (const auto& [label, launches, seconds] : profile.kernels) {
    fmt::print("  {:<36}{:>10}{:>14.3f}\n", label, launches, seconds.mean);
  }
  fmt::print("  memory bandwidth: {:.3g} GB/s\n", profile.bandwidth / 1e9);
  std::vector<std::string> shares;
  for (const auto& [loop, share] : outcome.useful_lanes())
    shares.push_back(fmt::format("{} {:.2f}", loop, share));
  if (!shares.empty()) fmt::print("  useful over computed lanes: {}\n", fmt::join(shares, ", "));
  if (profile.serial_regrid_seconds.max > 0) {
    fmt::print("  regrids outside kernels, on one thread: {:.3f} s\n",
               profile.serial_regrid_seconds.mean);
  }
}

}  // namespace

void print_levels(const Mesh& mesh) {
  fmt::print("  {:>5}{:>14}{:>14}{:>13}{:>11}\n", "level", "cells", "leaves", "cell width",
             "imbalance");
  for (const Level& level : mesh.levels()) {
    fmt::print("  {:>5}{:>14}{:>14}{:>13.4g}{:>11.3f}\n", level.number, level.census.cells,
               level.census.leaves, level.domain.width(0), level.census.imbalance);
  }
  for (const Level& level : mesh.levels()) {
    if (level.census.ranks == mesh.comm().size()) continue;
    fmt::print("  Level {} is on only {}: see execution.least_share.\n", level.number,
               count_of(level.census.ranks, "rank"));
  }
}

void print_mesh(const std::string& case_name, const Settings& settings, const Mesh& mesh) {
  const BackendFacts backend = backend_facts();
  fmt::print("Strata: {} in {}-D, on {} of {} ({}, {} kernels)\n\n", printable(case_name),
             mesh.dimensions(), count_of(mesh.comm().size(), "rank"),
             count_of(thread_count(), "thread"), backend.name,
             name_of(settings.execution.resolved().kernels));
  print_levels(mesh);
  fmt::print("\n");
  std::fflush(stdout);
}

void print_resumption(const Clock& clock) {
  fmt::print("  resuming from step {}, at t = {:g}\n\n", clock.steps, clock.time);
}

std::string describe_expectation(const Check& check) {
  if (check.kind == Check::Kind::kAtMost) return fmt::format("at most {:.4g}", check.expected);
  if (check.kind == Check::Kind::kAtLeast) return fmt::format("at least {:.4g}", check.expected);
  return fmt::format("{:.4g} +- {:.2g}", check.expected, check.tolerance);
}

void print_summary(const Outcome& outcome) {
  fmt::print("\n");
  print_regions(outcome);
  if (outcome.profile) print_profile(outcome);
  fmt::print("\n");
  for (const Check& check : outcome.checks) {
    if (check.skipped_because) {
      fmt::print("  skip  {}: {}\n", check.name, *check.skipped_because);
    } else {
      fmt::print("  {}  {}: {:.4g} ({})\n", check.failed() ? "FAIL" : "ok  ", check.name,
                 check.measured, describe_expectation(check));
    }
  }
  if (!outcome.breakdown && !outcome.has_own_check())
    fmt::print("  Only conservation was checked: no check of accuracy applies to this run.\n");
  std::vector<std::string> errors;
  for (const auto& [field, error] : outcome.errors) {
    errors.push_back(fmt::format("{} {:.3e}", field, error));
  }
  fmt::print("\n  reached          t = {:g} in {}\n", outcome.clock.time,
             count_of(outcome.clock.steps, "step"));
  if (outcome.stopped_by) fmt::print("  stopped early by {}\n", *outcome.stopped_by);
  if (!errors.empty()) fmt::print("  L1 errors        {}\n", fmt::join(errors, ", "));
  if (!outcome.through_sides.empty()) print_net_inflow(outcome.through_sides.front());
  for (const auto& [name, value] : outcome.measurements)
    fmt::print("  measured         {} {:.6g}\n", name, value);
  if (outcome.gravity) print_gravity(*outcome.gravity);
  if (outcome.divergence) {
    fmt::print(
        "  divergence       mean {:.3g}, max {:.3g}, of the mean field over a cell's width\n",
        outcome.divergence->mean, outcome.divergence->max);
  }
  if (outcome.clock.fallback_cells > 0) {
    fmt::print("  first order in   {}, to stay positive\n",
               count_of(outcome.clock.fallback_cells, "cell update"));
  }
  if (outcome.clock.floored_cells > 0) {
    fmt::print("  floor used       {}, which is not conservative: see the report\n",
               count_of(outcome.clock.floored_cells, "time"));
  }
  if (outcome.clock.tracer_repairs > 0) {
    fmt::print("  tracers clipped  {}, to stay in range\n",
               count_of(outcome.clock.tracer_repairs, "time"));
  }
  fmt::print("  peak memory      {:.1f} MiB on the largest rank\n",
             static_cast<double>(outcome.peak_memory_bytes) / (1 << 20));
  fmt::print("  checksum         {:016x}\n", outcome.checksum);
  if (outcome.checksum_without_tracers)
    fmt::print("  without tracers  {:016x}\n", *outcome.checksum_without_tracers);
  fmt::print("  figure of merit  {:.4g} cell updates per second, over {} in {:.3g} s\n\n",
             outcome.cell_updates_per_second, count_of(outcome.timed_steps, "step"),
             outcome.timed_seconds);
  for (const std::string& warning : warnings_so_far()) fmt::print("  warning: {}\n\n", warning);
  fmt::print("{}\n", outcome.passed() ? "PASS" : "FAIL");
  std::fflush(stdout);
}

}  // namespace strata
