// One rank's part of one grid of the multigrid solver: its lists, its arrays, and its smoother.
#pragma once

#include "kernels/gravity/residual.hpp"
#include "kernels/gravity/smoothing.hpp"
#include "src/gravity/grid_boundary.hpp"
#include "src/mesh/cell_transfer.hpp"

namespace strata {

/// What a V-cycle adds to a grid's potential, and an array for the sweeps to alternate with. One
/// grid at a time needs them.
struct Corrections {
  Field current, spare;
};

/// The members that send messages are collective.
class Grid {
 public:
  /// A grid below level 0 has no leaves, and no `potentials`. `ghosts` brings the cells that share
  /// a face with its proper ones.
  Grid(Network& network, const Level& geometry, const Route& ghosts, Field potentials);

  /// The cells to ask for in that route.
  static CellSet wanted_ghosts(const Level& level);

  /// Fills the ghosts of a potential, and the cells beyond the domain's boundary.
  void surround(const Field& potential, const Multipole& multipole);

  /// Finds the residual of the leaves, and `rises_to_coarser`. The potential must be surrounded,
  /// and `beyond_coarser` and `rises_from_finer` must be its.
  void find_residual(const LevelDensity& source, double four_pi_g, const Extremes& extremes) const;

  /// Calls `restrict` with the residual halved in the cells at isolated sides. Their parents lie
  /// twice as far from the side, where the same residual would make twice the correction.
  template <class Restrict>
  void restrict_residual(const Restrict& restrict) const {
    scale_cells(at_isolated_sides_, 0.5, residual.data());
    restrict(residual);
    scale_cells(at_isolated_sides_, 2, residual.data());
  }

  /// Improves the current correction, whose `beyond_coarser` must be set, and adds it and `shift`
  /// to the potential. Unless it `keeps_correction`, that is then lost.
  void smooth(Corrections& corrections, double mean, double shift, bool keeps_correction);

  /// For a grid below level 0: takes from the residual what this correction accounts for.
  void deduct(const Field& correction, const Extremes& unheeded);

  /// The leaves, for the multipole expansion. They are listed only if a side is isolated.
  MassCells mass_cells(const LevelDensity& source) const;

  const Level& level;
  const Field potentials;  ///< of the last solve, and of the one before
  const Field residual;    ///< a covered cell has the mean of its children's

  // By face between levels: see kernels/gravity/laplacian.hpp.
  const Field beyond_coarser, rises_to_coarser, rises_from_finer;

 private:
  Laplacian laplacian_;
  std::vector<double> steps_;
  CellTransfer ghosts_;
  GridBoundary boundary_;
  SmoothedCells smoothed_;
  Spans plain_leaves_;
  List<EdgeCell> beside_finer_;
  PlacedSpans placed_leaves_;
  List<int> at_isolated_sides_;
};

}  // namespace strata
