// The grids below level 0, and how much each grid is smoothed. All follows from the domain alone.
//
// A *grid* is a level, or one of the ever coarser copies of the whole domain that continue the
// levels down to a single cell. These are numbered -1, -2, and so on.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "src/mesh/domain.hpp"
#include "src/mesh/sharing.hpp"

namespace strata {

/// The next grid below level 0 or below another such grid, unless this one has a single cell. It
/// halves the axes whose cells are narrowest, and rounds odd counts up.
std::optional<Domain> coarser_grid(const Domain& grid);

/// Whether that grid's cells are the parents of this one's.
bool nests_in_coarser_grid(const Domain& grid);

/// How many ranks share a grid below level 0.
int ranks_for_grid(const Domain& grid, const Sharing& sharing, int ranks);

/// One over the square of the cells' width, by axis. It is zero where no difference can arise.
Point laplacian_weights(const Domain& grid);

/// The step lengths of a grid's Jacobi sweeps in one V-cycle.
std::vector<double> smoothing_steps(const Domain& grid, int number);

/// Finer levels halve every axis, so their sweeps grow with the ratio of the cells' longest side to
/// their shortest. This is the most that they may have.
inline constexpr double kMostAspectRatio = 4;
double aspect_ratio(const Domain& grid);

}  // namespace strata
