#include "miniapp/report/gravity.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "miniapp/report/report.hpp"
#include "src/evolve/diagnostics/checksum.hpp"

namespace strata {

Tree describe_gravity(const Outcome& outcome) {
  const GravityOutcome& gravity = *outcome.gravity;
  const GravityRecord& record = gravity.record;
  Tree tree{{"checksum", hexadecimal(gravity.checksum)},
            {"solves", record.solves},
            {"cycles", record.cycles},
            {"most_cycles", record.most_cycles},
            {"largest_residual", record.largest_residual},
            {"first_residuals", record.first.residuals},
            {"last_residuals", gravity.last_residuals},
            {"first_seconds", record.first_seconds},
            {"energy", gravity.energy},
            {"energy_error", gravity.energy_error},
            {"grids", Tree::array()}};
  for (const GridRecord& grid : record.grids) {
    std::int64_t messages = 0;
    std::int64_t bytes = 0;
    for (const TrafficReport& traffic : outcome.traffic) {
      if (traffic.level != grid.number || traffic.kind.rfind("gravity_", 0) != 0) continue;
      messages += traffic.messages;
      bytes += traffic.bytes;
    }
    tree["grids"].push_back({{"level", grid.number},
                             {"cells", grid.cells},
                             {"ranks", grid.ranks},
                             {"sweeps", grid.sweeps},
                             {"seconds", describe_spread(grid.seconds)},
                             {"messages", messages},
                             {"bytes", bytes}});
  }
  return tree;
}

void print_gravity(const GravityOutcome& gravity) {
  const GravityRecord& record = gravity.record;
  fmt::print("  gravity          solves {}, V-cycles {}, largest residual {:.2g}\n", record.solves,
             record.cycles, record.largest_residual);
  fmt::print("  its energy       {:.4g}; the total has an error of {:+.2g}\n", gravity.energy,
             gravity.energy_error);
}

}  // namespace strata
