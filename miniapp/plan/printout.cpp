#include "miniapp/plan/printout.hpp"

#include <fmt/format.h>

#include <array>
#include <nlohmann/json.hpp>

#include "miniapp/input/text.hpp"

namespace strata {
namespace {

std::int64_t as_whole(const Tree& value) { return value.get<std::int64_t>(); }
double as_real(const Tree& value) { return value.get<double>(); }

std::string in_binary_units(double bytes) {
  constexpr std::array kUnits = {"B", "KiB", "MiB", "GiB", "TiB", "PiB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.3g} {}", bytes, kUnits[unit]);
}

void print_planned_levels(const Tree& levels) {
  fmt::print("\n  {:>5}{:>16}{:>16}{:>14}{:>11}{:>24}\n", "level", "cells", "leaves", "most a rank",
             "imbalance", "neighbours: mean, most");
  int number = 0;
  for (const Tree& level : levels) {
    fmt::print("  {:>5}{:>16}{:>16}{:>14}{:>11.3f}{:>18.1f}{:>6}\n", number++,
               as_whole(level["cells"]), as_whole(level["leaves"]),
               as_whole(level["cells_per_rank"]["max"]), as_real(level["imbalance"]),
               as_real(level["neighbours"]["mean"]), as_whole(level["neighbours"]["max"]));
  }
}

void print_planned_traffic(const Tree& traffic) {
  const auto row = [](const auto&... cells) {
    fmt::print("  {:>5}  {:<13}{:>15}{:>14}{:>14}{:>15}{:>14}{:>10}\n", cells...);
  };
  fmt::print("\n");
  row("level", "traffic", "messages a step", "bytes a step", "within nodes", "between nodes",
      "mean message", "largest");
  for (const Tree& kind : traffic) {
    if (kind["messages"] == 0) continue;
    row(as_whole(kind["level"]), kind["kind"].get<std::string>(), as_whole(kind["messages"]),
        in_binary_units(kind["bytes"]), in_binary_units(kind["within_nodes"]["bytes"]),
        in_binary_units(kind["between_nodes"]["bytes"]),
        in_binary_units(as_real(kind["bytes"]) / as_real(kind["messages"])),
        in_binary_units(kind["largest_message_bytes"]));
  }
}

void print_planned_grids(const Tree& gravity) {
  const auto row = [](const auto&... cells) {
    fmt::print("  {:>5}{:>16}{:>10}{:>8}{:>17}{:>14}\n", cells...);
  };
  fmt::print("\n  gravity: V-cycles a step {}\n", as_whole(gravity["cycles"]));
  row("grid", "cells", "ranks", "sweeps", "messages a step", "bytes a step");
  for (const Tree& grid : gravity["grids"]) {
    row(as_whole(grid["level"]), as_whole(grid["cells"]), as_whole(grid["ranks"]),
        as_whole(grid["sweeps"]), as_whole(grid["messages"]), in_binary_units(grid["bytes"]));
  }
}

void print_planned_memory(const Tree& memory) {
  fmt::print("\n  {:<21}{:>16}{:>14}\n", "memory a rank", "mean", "most");
  for (const char* part : {"mesh", "fields", "total", "device"}) {
    fmt::print("  {:<21}{:>16}{:>14}\n", part, in_binary_units(memory[part]["mean"]),
               in_binary_units(memory[part]["max"]));
  }
}

void print_model(const Tree& model) {
  const double seconds = model["step_seconds"];
  fmt::print("\n  modelled: {:.3g} s a step, {:.3g} cell updates a second, {:.0f}% of the ideal\n",
             seconds, as_real(model["cell_updates_per_second"]),
             100 * as_real(model["efficiency"]));
  for (const auto& part : model["seconds"].items()) {
    if (part.value() == 0) continue;
    fmt::print("    {:<19}{:>14.3g} s{:>13.1f}%\n", part.key(), as_real(part.value()),
               100 * as_real(part.value()) / seconds);
  }
  if (model.contains("machine")) fmt::print("    on {}\n", printable(model["machine"]));
}

void print_caveats(const Tree& plan) {
  if (plan["sampled"]) {
    fmt::print(
        "\n  Neighbours, traffic and memory are estimated from a sample of the ranks; cells,\n"
        "  leaves and imbalance are exact. Add --all-ranks to make all exact.\n");
  }
  if (plan["lacks_adapted_levels"])
    fmt::print("\n  These are the static levels alone: plan a checkpoint to see adapted ones.\n");
  const Tree::json_pointer most_nodes("/modelled/machine_nodes");
  if (plan.contains(most_nodes) && plan["nodes"] > plan[most_nodes])
    fmt::print("\n  The machine has only {} nodes.\n", as_whole(plan[most_nodes]));
}

}  // namespace

void print_plan(const Tree& plan) {
  fmt::print("Strata: a plan of {} for --ranks {}, with {} to a node\n", printable(plan["case"]),
             as_whole(plan["ranks"]), as_whole(plan["ranks_per_node"]));
  print_planned_levels(plan["levels"]);
  print_planned_traffic(plan["communication"]);
  if (plan.contains("gravity")) print_planned_grids(plan["gravity"]);
  print_planned_memory(plan["memory_bytes"]);
  if (plan.contains("modelled")) print_model(plan["modelled"]);
  print_caveats(plan);
}

}  // namespace strata
