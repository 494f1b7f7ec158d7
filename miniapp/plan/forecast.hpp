// What a planned mesh means for a run: memory, traffic, and a model of the time of a step.
#pragma once

#include <optional>

#include "miniapp/input/settings.hpp"
#include "miniapp/input/tree.hpp"
#include "miniapp/plan/machine.hpp"
#include "src/gravity/multigrid_plan.hpp"

namespace strata {

/// The keys that docs/planning.md describes. `process_bytes` is what a rank takes with no mesh.
/// The plan's nodes have `ranks_per_node` ranks, or it has one node if that is 0. There are `grids`
/// only with self-gravity.
Tree forecast(const Settings& settings, const MeshPlan& plan, const std::vector<GridPlan>& grids,
              int ranks_per_node, double process_bytes, const std::optional<Machine>& machine);

}  // namespace strata
