// The five numbers that describe a gas at a point, and the changes of variables between them.
#pragma once

#include "kernels/scheme/values.hpp"

namespace strata {

inline constexpr int kComponents = 5;

// Primitive states hold density, velocity and pressure. Conserved states, their fluxes and their
// rates hold mass, momentum and energy.
inline constexpr int kDensity = 0, kVelocity = 1, kPressure = 4;
inline constexpr int kMass = 0, kMomentum = 1, kEnergy = 4;

template <class Real>
using StateOf = Values<Real, kComponents>;
using State = StateOf<double>;

// An equation of state, `Eos` below, is a copyable type with these members. Internal energy is per
// volume, and the functions are STRATA_INLINE templates over `Real`.
//
//   pressure(density, internal_energy)
//   internal_energy(density, pressure)
//   sound_speed(density, internal_energy, pressure)
//   constants()             names and values for snapshots, on the host
//   kReconstructsEnergy     true if density and pressure do not determine the internal energy,
//                           which is then a sixth primitive
//
// One that is slow to evaluate sets kReconstructsModulus as well. The bulk modulus is then a
// seventh primitive, and no face evaluates the equation of state. In place of pressure() and
// sound_speed() it gives these, and its internal_energy() need only take doubles:
//
//   response(density, internal_energy)   a positive Response; safe for any arguments, even NaN
//   covers(density, internal_energy)     whether it holds for this state; false for NaN

inline constexpr int kInternalEnergy = 5, kBulkModulus = 6;

template <class Real>
struct Response {
  Real pressure;
  Real bulk_modulus;  ///< the density times the square of the sound speed
};

template <class Eos, class = void>
struct ReconstructsModulus : std::false_type {};
template <class Eos>
struct ReconstructsModulus<Eos, std::enable_if_t<Eos::kReconstructsModulus>> : std::true_type {
  static_assert(Eos::kReconstructsEnergy);
};

template <class Eos, class Real>
using GasPrimitive = Values<Real, kComponents + (Eos::kReconstructsEnergy ? 1 : 0) +
                                      (ReconstructsModulus<Eos>::value ? 1 : 0)>;

/// The square of the velocity or momentum, summed so that swapping x and y is exact.
template <class Real, int Count>
STRATA_INLINE Real vector_squared(const Values<Real, Count>& s) {
  return multiply_add(s[3], s[3], s[1] * s[1] + s[2] * s[2]);
}

template <class Real, class Eos>
STRATA_INLINE Real internal_energy_of(const Eos& gas, const GasPrimitive<Eos, Real>& w) {
  if constexpr (Eos::kReconstructsEnergy) {
    return w[kInternalEnergy];
  } else {
    return gas.internal_energy(w[kDensity], w[kPressure]);
  }
}

template <class Real, class Eos>
STRATA_INLINE Real sound_speed_of(const Eos& gas, const GasPrimitive<Eos, Real>& w) {
  if constexpr (ReconstructsModulus<Eos>::value) {
    return square_root(w[kBulkModulus] / w[kDensity]);
  } else {
    return gas.sound_speed(w[kDensity], internal_energy_of<Real>(gas, w), w[kPressure]);
  }
}

template <class Real, class Eos>
STRATA_INLINE Real total_energy(const Eos& gas, const GasPrimitive<Eos, Real>& w) {
  return multiply_add(0.5 * w[kDensity], vector_squared(w), internal_energy_of<Real>(gas, w));
}

template <class Real, class Eos>
STRATA_INLINE StateOf<Real> to_conserved(const Eos& gas, const GasPrimitive<Eos, Real>& w) {
  const Real density = w[kDensity];
  return {{density, density * w[1], density * w[2], density * w[3], total_energy<Real>(gas, w)}};
}

template <class Real, class Eos>
STRATA_INLINE GasPrimitive<Eos, Real> to_primitive(const Eos& gas, const StateOf<Real>& u) {
  const Real volume = 1.0 / u[kMass];
  const Real internal = multiply_add(-0.5 * vector_squared(u), volume, u[kEnergy]);
  if constexpr (ReconstructsModulus<Eos>::value) {
    const Response<Real> response = gas.response(u[kMass], internal);
    return {{u[kMass], u[1] * volume, u[2] * volume, u[3] * volume, response.pressure, internal,
             response.bulk_modulus}};
  } else {
    const StateOf<Real> w{
        {u[kMass], u[1] * volume, u[2] * volume, u[3] * volume, gas.pressure(u[kMass], internal)}};
    if constexpr (Eos::kReconstructsEnergy) {
      return appended(w, internal);
    } else {
      return w;
    }
  }
}

/// Whether a primitive state has positive density and pressure. False for NaN.
template <class Real, int Count = kComponents>
STRATA_INLINE auto is_physical(const Values<Real, Count>& w) {
  return both(w[kDensity] > 0.0, w[kPressure] > 0.0);
}

}  // namespace strata
