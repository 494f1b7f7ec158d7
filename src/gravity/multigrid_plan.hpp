// What the solver of the potential would send on a planned mesh. This header needs no device
// compiler.
#pragma once

#include "src/gravity/options.hpp"
#include "src/mesh/mesh_plan.hpp"

namespace strata {

/// One grid, with its transfers to and from the next coarser one. Their items are doubles.
struct GridPlan {
  struct Transfer {
    std::vector<TransferLoad> ranks;
    int times;  ///< in a solve of one V-cycle
  };

  int number, ranks, sweeps;
  std::int64_t cells, most_cells;  ///< of all ranks, and of the one with most
  std::vector<Transfer> transfers;
};

/// For PlanOptions.
OtherStencils stencils_of_multigrid();

/// The coarsest first. The mesh must have been planned with those stencils, and these arguments.
std::vector<GridPlan> plan_multigrid(const Domain& domain, const MeshPlan& mesh,
                                     const Sharing& sharing, const PlanOptions& options);

/// In a global step, if no regrid or fast collapse calls for more.
inline int solves_per_step(const GravityOptions& options, int levels) {
  int solves = 1 << (levels - 1);
  for (int steps = 2; steps <= options.interval && solves > 1; steps *= 2) solves /= 2;
  return solves;
}

}  // namespace strata
