#include "miniapp/simulation/floor.hpp"

#include <fmt/format.h>

#include "src/parallel/errors.hpp"

namespace strata {

WhyNot floor_beyond(double share, const Flow& flow, const Budget& budget) {
  if (flow.clock().added_by_floor.empty()) return std::nullopt;
  for (const PlacedQuantity& quantity : flow.system().quantities()) {
    if (quantity.is_tracer || quantity.kind != Quantity::kPositive) continue;
    const double added = flow.clock().added_by_floor[quantity.first];
    double total = budget.start[quantity.first].value();
    if (std::abs(added) <= share * total) continue;
    // Sides and sources may have supplied more since.
    total = std::max(total, take_inventory(flow).conserved[quantity.first].value() - added);
    if (std::abs(added) <= share * total) continue;
    return fmt::format("to keep cells physical, the floor has changed the total {} by {:+.2g}%",
                       quantity.conserved, 100 * added / total);
  }
  return std::nullopt;
}

void stop_if_floor_dominates(const Flow& flow, const Budget& budget) {
  constexpr double kMostShare = 0.1;
  if (const WhyNot excess = floor_beyond(kMostShare, flow, budget)) {
    throw RunError(fmt::format("{} at t = {:g}; lower time.cfl or hydro.theta, or refine the mesh",
                               *excess, flow.clock().time));
  }
}

}  // namespace strata
