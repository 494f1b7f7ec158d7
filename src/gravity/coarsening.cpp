#include "src/gravity/coarsening.hpp"

#include <algorithm>
#include <cmath>

#include "src/gravity/options.hpp"

namespace strata {
namespace {

/// cos(x) for 0 <= x <= pi. A library's last bit may differ from one machine to the next.
double portable_cosine(double x) {
  double sum = 1;
  for (int n = 30; n > 0; n -= 2) sum = 1 - sum * x * x / (n * (n - 1));
  return sum;
}

/// The steps whose sweeps together are the Chebyshev polynomial for eigenvalues from `least` to
/// `greatest`. The longest alternate with the shortest, so that round-off does not grow.
std::vector<double> chebyshev_steps(int count, double least, double greatest) {
  std::vector<double> steps;
  for (int n = 0; n < count; ++n) {
    const int root = n % 2 == 0 ? count - 1 - n / 2 : n / 2;
    const double place = portable_cosine(M_PI * (root + 0.5) / count);
    steps.push_back(2 / ((greatest + least) + (greatest - least) * place));
  }
  return steps;
}

/// What the isolated sides of an axis with one cell add to the size of the Laplacian's eigenvalues.
double shift_by_sides(const Domain& grid, int axis) {
  const int sides =
      (is_isolated(grid, 2 * axis) ? 1 : 0) + (is_isolated(grid, 2 * axis + 1) ? 1 : 0);
  return 2 * sides * laplacian_weights(grid)[axis];
}

}  // namespace

std::optional<Domain> coarser_grid(const Domain& grid) {
  double narrowest = HUGE_VAL;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (grid.cells[axis] > 1) narrowest = std::min(narrowest, grid.width(axis));
  }
  if (narrowest == HUGE_VAL) return std::nullopt;
  Domain coarser = grid;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (grid.width(axis) < 1.4 * narrowest) coarser.cells[axis] = (grid.cells[axis] + 1) / 2;
  }
  return coarser;
}

bool nests_in_coarser_grid(const Domain& grid) {
  const std::optional<Domain> coarser = coarser_grid(grid);
  return coarser && coarser->refined().cells == grid.cells;
}

int ranks_for_grid(const Domain& grid, const Sharing& sharing, int ranks) {
  // A sweep costs so little for each cell that a share must be this much larger than a level's.
  constexpr std::int64_t kLargerShare = 64;
  const double cells = 1.0 * grid.cells[0] * grid.cells[1] * grid.cells[2];
  const double groups = nests_in_coarser_grid(grid) ? std::ldexp(cells, -grid.dimensions) : cells;
  const double shares = cells / kLargerShare / static_cast<double>(sharing.least_share);
  return static_cast<int>(std::clamp(std::min(shares, groups), 1.0, 1.0 * ranks));
}

Point laplacian_weights(const Domain& grid) {
  Point weights{};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (grid.cells[axis] > 1 || is_isolated(grid, 2 * axis) || is_isolated(grid, 2 * axis + 1))
      weights[axis] = 1 / (grid.width(axis) * grid.width(axis));
  }
  return weights;
}

std::vector<double> smoothing_steps(const Domain& grid, int number) {
  const Point weights = laplacian_weights(grid);
  const std::optional<Domain> coarser = coarser_grid(grid);
  if (!coarser) {  // one sweep solves for the one cell
    const double eigenvalue =
        shift_by_sides(grid, 0) + shift_by_sides(grid, 1) + shift_by_sides(grid, 2);
    return eigenvalue > 0 ? std::vector{1 / eigenvalue} : std::vector<double>{};
  }
  // The sweeps must damp the waves that the coarser grid cannot hold. The shortest on this grid has
  // the greatest eigenvalue, and one of four cells along a halved axis has the least.
  double least = HUGE_VAL;
  double greatest = 0;
  double shift = 0;  // of all eigenvalues, by the isolated sides of axes that have one cell
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const bool is_halved = number > 0 || coarser->cells[axis] < grid.cells[axis];
    if (is_halved) least = std::min(least, 2 * weights[axis]);
    if (grid.cells[axis] > 1) {
      greatest += 4 * weights[axis];
    } else {
      shift += shift_by_sides(grid, axis);
    }
  }
  least += shift;
  greatest += shift;
  // For cubes. Grids below level 0 are cheap, and each adds to the error of the longest waves. So
  // they take more sweeps, which reach longer waves. Resampling and the edges of levels leave more
  // noise than plain nesting does.
  const double sweeps = number < 0 ? 10 : number == 0 && nests_in_coarser_grid(grid) ? 6 : 7;
  const double ratio = std::max(greatest / least, 6.0);
  const int count = static_cast<int>(std::lround(sweeps * std::sqrt(ratio / 6)));
  return chebyshev_steps(count, (number < 0 ? 0.6 : 1) * greatest / ratio, greatest);
}

double aspect_ratio(const Domain& grid) {
  double narrowest = HUGE_VAL;
  double widest = 0;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    narrowest = std::min(narrowest, grid.width(axis));
    widest = std::max(widest, grid.width(axis));
  }
  return widest / narrowest;
}

}  // namespace strata
