// Tracers: mass fractions that the flow carries, and that do not act on it.
//
// A tracer's conserved field is its fraction times the density, and its flux is the mass flux times
// the fraction on the upwind side of the face (Larrouturou's flux). A uniform fraction therefore
// stays uniform, whatever the Riemann solver.
#pragma once

#include "kernels/scheme/limiter.hpp"

namespace strata {

/// The field that carries tracers, in conserved states and in fluxes.
inline constexpr int kCarrier = 0;

template <class Real>
STRATA_INLINE Real upwind(Real mass_flux, Real left, Real right) {
  return choose(mass_flux > 0.0, left, right);
}

/// From the fraction in the upwind cell, and its half slope.
template <class Real>
STRATA_INLINE Real tracer_flux(Real mass_flux, Real fraction, Real half_slope) {
  return mass_flux * upwind(mass_flux, fraction + half_slope, fraction - half_slope);
}

/// From the fractions in the two cells below the face and the two above it.
template <class Real>
STRATA_INLINE Real tracer_flux(const Limiter& limiter, Real mass_flux, const Real (&line)[4]) {
  // Taken along the flow, the slope always points to the face. Reversing it is exact.
  const Real behind = upwind(mass_flux, line[0], line[3]);
  const Real here = upwind(mass_flux, line[1], line[2]);
  const Real ahead = upwind(mass_flux, line[2], line[1]);
  return mass_flux * (here + limiter.half_slope(behind, here, ahead));
}

}  // namespace strata
