// Refinement that follows a collapse. This header needs no device compiler.
#pragma once

#include "kernels/refinement/criterion.hpp"

namespace strata {

/// A cell's indicator is its first field over a threshold. That is `density` for cells whose
/// width along x is `width`, and `ratio` times as much with each halving.
Criterion density_criterion(double density, double width, double ratio);

/// A cell's indicator is `cells` times its longest side over its Jeans length, which is its sound
/// speed times sqrt(pi / (G density)). The system must be one that can_gravitate().
Criterion jeans_criterion(double constant, double cells);

}  // namespace strata
