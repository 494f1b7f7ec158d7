// The Laplacian of one grid: seven points, with special faces where levels meet.
#pragma once

#include "kernels/fields/field.hpp"
#include "kernels/spans.hpp"

namespace strata {

/// One field of an array, as an array that borrows its memory.
inline Field column_of(const Field& field, int c) {
  return Field(field.data() + c * stride_of(field), field.extent(0), 1);
}

/// Writes those lanes that lie within a span, of which `left` cells remain.
template <class Real>
STRATA_INLINE void store_within(double* to, Real value, int left) {
  if constexpr (!std::is_same_v<Real, double>) {
    if (left < kLanes) return store_first_lanes(to, value, left);
  }
  store_lanes(to, value);
}

/// The same lanes, with `otherwise` in the rest.
STRATA_INLINE Lanes within(int left, Lanes value, double otherwise) {
  return left < kLanes ? choose(first_lanes(left), value, uniform<Lanes>(otherwise)) : value;
}

/// Calls visit(i, cells left) for the vectors of a span that are this thread's.
template <class Visit>
STRATA_INLINE void for_each_vector(int thread, int length, const Visit& visit) {
  for (int i = thread % kThreadsPerSpan; i < length; i += kThreadsPerSpan * kLanes)
    visit(i, length - i);
}

/// The differences from a cell's value to those beyond its faces, by face.
template <class Real>
using Rises = Values<Real, 6>;

/// For cells that have no special face. Along an absent axis, the span's offsets are zero.
STRATA_INLINE Rises<Lanes> rises_around(const double* cell, const Span& span) {
  const auto rise = [cell](int offset) {
    return load_lanes<Lanes>(cell + offset) - load_lanes<Lanes>(cell);
  };
  return {{rise(-1), rise(1), rise(span.below(1)), rise(span.above(1)), rise(span.below(2)),
           rise(span.above(2))}};
}

/// A cell with faces that it shares with another level.
struct EdgeCell {
  int cell;
  /// By face, the neighbour's storage index, or else ~n for the grid's nth such face. Along an
  /// absent axis it is the cell itself.
  int beyond[6];
};

/// For a cell beside the coarser level. `coarse` has, by face, the coarser level's value in line
/// with the cell. A parabola through that and the two nearest fine cells gives the value beyond
/// the face (Martin and Cartwright 1996). Since it follows the fine cells as they are smoothed, a
/// V-cycle converges as fast as on one level.
STRATA_INLINE Rises<double> rises_beside_coarser(const double* values, const EdgeCell& edge,
                                                 const double* coarse) {
  const double here = values[edge.cell];
  Rises<double> rises;
  STRATA_UNROLL_ON_GPU
  for (int face = 0; face < 6; ++face) {
    const int beyond = edge.beyond[face];
    // The cell's sibling lies across the opposite face.
    rises[face] = beyond >= 0 ? values[beyond] - here
                              : (8.0 / 15) * (coarse[~beyond] - here) -
                                    0.2 * (values[edge.beyond[face ^ 1]] - here);
  }
  return rises;
}

/// For a leaf beside the finer level. `fine` has, by face, the mean rise from the fine cells to it.
/// Both levels thus see the same flux, and Gauss's law holds exactly.
STRATA_INLINE Rises<double> rises_beside_finer(const double* values, const EdgeCell& edge,
                                               const double* fine) {
  Rises<double> rises;
  STRATA_UNROLL_ON_GPU
  for (int face = 0; face < 6; ++face) {
    const int beyond = edge.beyond[face];
    rises[face] = beyond >= 0 ? values[beyond] - values[edge.cell] : -2 * fine[~beyond];
  }
  return rises;
}

struct Laplacian {
  double weight[3];  ///< by axis, one over the square of the cells' width; zero if it is absent

  /// Mirroring an axis, or swapping x and y, is exact.
  template <class Real>
  STRATA_INLINE Real operator()(const Rises<Real>& rises) const {
    return multiply_add(uniform<Real>(weight[2]), rises[4] + rises[5],
                        weight[0] * (rises[0] + rises[1]) + weight[1] * (rises[2] + rises[3]));
  }

  /// A bound on its eigenvalues' size.
  STRATA_INLINE double norm() const { return 4 * (weight[0] + weight[1] + weight[2]); }
};

}  // namespace strata
