// What is summed to measure a vector's divergence. This header needs no device compiler.
#pragma once

namespace strata {

/// Each is weighted by a cell's volume. Derivatives are multiplied by the cell's narrowest width.
struct DivergenceSum {
  enum {
    kDivergence,  ///< its absolute value
    kTerms,       ///< the absolute values of the derivatives that add up to it
    kLength,      ///< of the vector
    kVolume,
    kCount,
  };
};

}  // namespace strata
