// How much the equations' floor, which is not conservative, has changed a run's totals.
#pragma once

#include "miniapp/problems/check.hpp"
#include "src/evolve/diagnostics/budget.hpp"

namespace strata {

/// Collective. Says so if it has changed the total of a positive quantity by more than this share.
WhyNot floor_beyond(double share, const Flow& flow, const Budget& budget);

/// Collective. The floor would let an unstable run go on for ever, so this throws RunError once it
/// has changed a total by a tenth.
void stop_if_floor_dominates(const Flow& flow, const Budget& budget);

}  // namespace strata
