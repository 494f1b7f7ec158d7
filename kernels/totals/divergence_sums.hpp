// What is summed to measure a vector's divergence. This header needs no device compiler.
#pragma once

namespace strata {

/// Each is weighted by a cell's volume. Derivatives are multiplied by the cell's narrowest width.
struct DivergenceSum {
  enum {
    kDivergence,   ///< its absolute value
    kDerivatives,  ///< the absolute values of all components' derivatives along all axes
    kLength,       ///< of the vector
    kVolume,
    kCount,
  };
};

}  // namespace strata
