// How far a system's solenoidal vector is from having no divergence.
#pragma once

#include "src/evolve/flow.hpp"

namespace strata {

/// Of the leaves' absolute divergences times their narrowest widths, over the vector's mean length.
/// Means are by volume. All are 0 if the vector is 0 everywhere.
struct Divergence {
  double mean, max;
  double mean_of_derivatives;  ///< the same mean of all the vector's absolute derivatives together
};

/// Collective, between global steps. The system must have such a vector.
Divergence measure_divergence(const Flow& flow);

}  // namespace strata
