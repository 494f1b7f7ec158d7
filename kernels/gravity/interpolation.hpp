// From a grid's values to those of a grid with half its cells' width, and to a later time.
#pragma once

#include "kernels/gravity/laplacian.hpp"
#include "kernels/levels/family.hpp"
#include "kernels/levels/restriction.hpp"

namespace strata {

/// Adjacent parents, all of whose children are stored.
struct ParentSpan {
  Span parents;
  ChildRows children;  ///< of the first parent
};

/// Prolongs a correction with central slopes, so that the children's mean is their parent.
void prolong_correction(const List<ParentSpan>& spans, int dimensions, const double* coarse,
                        double* fine);

/// Sets every field of the listed children from a parabola along each axis.
void prolong_potential(const List<Family>& families, const Field& coarse, const Field& fine);

/// A face of a coarse leaf that it shares with the finer level. The face's own two axes follow its
/// normal in cyclic order.
struct SharedFace {
  int leaf;
  int neighbour[2][2];  ///< [axis][below, above]; the leaf itself along an absent axis
  int slot[4];          ///< its fine faces, row by row; in fewer than three dimensions they repeat
};

/// For each fine face, the coarse value in line with it: see rises_beside_coarser().
void interpolate_across_faces(const List<SharedFace>& faces, const double* coarse, double* by_slot);

/// Takes an array of two potentials, the newest first, one step on. The new one is extrapolated
/// by `ratio` times their difference.
void extrapolate_potential(int cells, double ratio, const Field& potentials);

}  // namespace strata
