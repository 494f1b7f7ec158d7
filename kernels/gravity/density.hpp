// The density that makes a level's potential.
#pragma once

#include "kernels/scheme/real.hpp"

namespace strata {

/// By storage index. A level in the middle of its step has reached `elapsed` after its state.
struct LevelDensity {
  const double* state;
  const double* rate;  ///< not read unless `elapsed` is positive
  double elapsed;

  template <class Real>
  STRATA_INLINE Real at(int cell) const {
    const Real at_start = load_lanes<Real>(state + cell);
    if (elapsed == 0) return at_start;
    return multiply_add(uniform<Real>(elapsed), load_lanes<Real>(rate + cell), at_start);
  }
};

}  // namespace strata
