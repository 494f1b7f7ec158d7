// The time that a global step of a planned mesh would take. docs/planning.md gives the rules.
#pragma once

#include "miniapp/input/settings.hpp"
#include "miniapp/plan/machine.hpp"
#include "src/gravity/multigrid_plan.hpp"

namespace strata {

/// The seconds are those that nothing else hides, so they add up to the step's.
struct ModelledStep {
  double sweeps = 0, launches = 0, messages = 0, collectives = 0, regrids = 0;
  double collective_calls = 0;  ///< with the regrids'
  double regridded_cells = 0;   ///< of the busiest ranks
  double gravity = 0;           ///< its solves and sources, with their messages and collectives

  double seconds() const { return sweeps + launches + messages + collectives + regrids + gravity; }
};

inline double rate_on(const Machine& machine, const MeshPlan& plan) {
  return plan.size() > 1 ? machine.refined_rate : machine.rate;
}

/// The plan must have been made for the machine's ranks_per_node.
ModelledStep model_step(const Settings& settings, const MeshPlan& plan,
                        const std::vector<GridPlan>& grids, const Machine& machine);

}  // namespace strata
