// Measures of how much a cell needs finer ones. Each is unchanged, to the last bit, by swapping x
// and y or mirroring an axis. `Around` is a cell's neighbourhood, as in tagging.hpp.
#pragma once

#include <type_traits>
#include <utility>

#include "kernels/scheme/real.hpp"

namespace strata {

/// A neighbourhood holds one cell, or a vector of them.
template <class Around>
using RealOf = std::decay_t<decltype(std::declval<Around>().here[0])>;

/// The largest difference across any face, over the smaller of its two cells' scales. Smooth
/// waves have no large jump, so it also takes `curvature` times the second difference along any
/// axis, over the cell's scale.
struct RelativeJump {
  int components;  ///< as bits
  double curvature = 0;

  template <class Around>
  STRATA_INLINE RealOf<Around> operator()(const Around& cell) const {
    using Real = RealOf<Around>;
    Real largest{};
    for (int c = 0; c < decltype(cell.here)::kCount; ++c) {
      if ((components >> c & 1) == 0) continue;
      for (int face = 0; face < 2 * cell.dimensions; ++face) {
        const auto& other = cell.beside[face / 2][face % 2];
        largest = greater(largest, magnitude(other[c] - cell.here[c]) /
                                       lesser(cell.scale(cell.here, c), cell.scale(other, c)));
      }
      for (int axis = 0; curvature > 0 && axis < cell.dimensions; ++axis) {
        const Real bend =
            (cell.beside[axis][0][c] - cell.here[c]) + (cell.beside[axis][1][c] - cell.here[c]);
        largest = greater(largest, curvature * magnitude(bend) / cell.scale(cell.here, c));
      }
    }
    return largest;
  }
};

/// Löhner's second differences over first ones, from 0 to 1, without the mixed derivatives.
struct LohnerIndicator {
  int components;  ///< as bits
  double filter;   ///< ripples below this fraction of the scale do not count

  template <class Around>
  STRATA_INLINE RealOf<Around> operator()(const Around& cell) const {
    using Real = RealOf<Around>;
    Real largest{};
    for (int c = 0; c < decltype(cell.here)::kCount; ++c) {
      if ((components >> c & 1) == 0) continue;
      const Real here = cell.here[c];
      Real bends{};
      Real slopes{};
      for (int axis = 0; axis < cell.dimensions; ++axis) {
        const auto& below = cell.beside[axis][0];
        const auto& above = cell.beside[axis][1];
        const Real bend = (above[c] - here) + (below[c] - here);
        const Real size =
            (cell.scale(below, c) + cell.scale(above, c)) + 2 * cell.scale(cell.here, c);
        const Real slope =
            (magnitude(above[c] - here) + magnitude(below[c] - here)) + filter * size;
        bends += bend * bend;
        slopes += slope * slope;
      }
      largest = greater(largest, square_root(bends / slopes));
    }
    return largest;
  }
};

/// A multiple of one over the Jeans length, for a fluid whose first primitives are its density and
/// its velocity, and which measures that velocity against its sound speed.
struct JeansIndicator {
  double factor;

  template <class Around>
  STRATA_INLINE RealOf<Around> operator()(const Around& cell) const {
    return factor * square_root(cell.here[0]) / cell.scale(cell.here, 1);
  }
};

}  // namespace strata
