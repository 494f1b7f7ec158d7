// What the solver of the potential has done. This header needs no device compiler.
#pragma once

#include <cstdint>
#include <vector>

#include "src/mesh/cell_set.hpp"
#include "src/parallel/timers.hpp"

namespace strata {

/// One solve. It is the same on all ranks.
struct Solve {
  int cycles = 0;
  /// The largest residual over the largest source, before each V-cycle. If the solve went on to
  /// the tolerance, the one after the last cycle follows.
  std::vector<double> residuals;
  double largest_source = 0;  ///< of 4 pi G times the mass in unit volume
  double mean_source = 0;     ///< which was taken from it; 0 if a side is isolated
  double inverse_dt = 0;      ///< that gravity needs, for a step of level 0
};

struct GridRecord {
  int number;
  std::int64_t cells;
  int ranks;       ///< that share it
  int sweeps;      ///< in each V-cycle
  Spread seconds;  ///< with its transfers to and from the next coarser grid
};

struct GravityRecord {
  Solve first;  ///< the last solve that began from nothing; no residuals if there was none
  double first_seconds = 0;  ///< that it took, on the slowest rank

  // Of the solves since the count began.
  std::int64_t solves = 0, cycles = 0;
  int most_cycles = 0;
  double largest_residual = 0;    ///< that was the last to be measured in its solve
  std::vector<GridRecord> grids;  ///< the coarsest first
};

}  // namespace strata
