// Self-gravity's source terms: what a potential does to a fluid's momentum and energy.
#pragma once

#include "kernels/gravity/fluid.hpp"
#include "kernels/gravity/laplacian.hpp"
#include "kernels/scheme/update.hpp"
#include "kernels/totals/device_sums.hpp"

namespace strata {

/// With g the potential's downhill slope, and the density d and momentum m of `pulled`,
///   to = from + (0, time d g, time m.g + kinetic d g^2).
/// If `kinetic` is time^2 / 2 and `pulled` is `from`, the internal energy is unchanged.
struct Pull {
  InverseWidths inverse_widths;
  Field potentials;  ///< two, from which it is first + lead (first - second)
  double lead;
  double time, kinetic;
  Field pulled, from, to;  ///< any may be the same array
};

/// Does that on cells whose face neighbours have potentials. Adds `weight` times the changes to
/// kPulledFields sums, from the sum `first` on.
void apply_pull(const Spans& cells, const Pull& pull, double weight, const DeviceSums& sums,
                int first, const Device& instance);

/// Adds these values to such sums.
void add_to_sums(const Values<double, kPulledFields>& values, const DeviceSums& sums, int first);

/// Adds to one sum the cells' (density - mean) potential, times `weight`.
void add_potential_energy(const Spans& cells, const double* density, double mean,
                          const double* potential, double weight, const DeviceSums& sums);

}  // namespace strata
