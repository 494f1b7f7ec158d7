// The nine numbers that describe a magnetised ideal gas at a point. The first five are laid out as
// the gas's own. The field is in units in which its pressure is B^2 / 2.
#pragma once

#include "kernels/euler/ideal_gas.hpp"

namespace strata::mhd {

inline constexpr int kMagnetic = kComponents;
/// Dedner's psi over the cleaning speed, which gives it the units of B: see cleaning.hpp.
inline constexpr int kPsi = kMagnetic + 3;
inline constexpr int kFieldCount = kPsi + 1;

template <class Real>
using Fields = Values<Real, kFieldCount>;

/// Summed so that swapping x and y is exact.
template <class Real>
STRATA_INLINE Real field_squared(const Fields<Real>& s) {
  const Real x = s[kMagnetic], y = s[kMagnetic + 1], z = s[kMagnetic + 2];
  return multiply_add(z, z, x * x + y * y);
}

/// The part of the energy density that is not the gas's: (B^2 + psi^2) / 2.
template <class Real>
STRATA_INLINE Real field_energy(const Fields<Real>& s) {
  return 0.5 * multiply_add(s[kPsi], s[kPsi], field_squared(s));
}

template <class Real>
STRATA_INLINE Real total_pressure(const Fields<Real>& w) {
  return multiply_add(uniform<Real>(0.5), field_squared(w), w[kPressure]);
}

/// A gas's five values, followed by the field and psi of `s`.
template <class Real>
STRATA_INLINE Fields<Real> with_field_of(const Fields<Real>& s, const StateOf<Real>& gas) {
  return folds::pick(gas, folds::Indices<kComponents>{}, s[kMagnetic], s[kMagnetic + 1],
                     s[kMagnetic + 2], s[kPsi]);
}

/// The conserved state of the gas alone.
template <class Real>
STRATA_INLINE StateOf<Real> gas_of(const Fields<Real>& u) {
  return appended(leading<kEnergy>(u), u[kEnergy] - field_energy(u));
}

/// The inverse of gas_of(), for the field and psi of `s`.
template <class Real>
STRATA_INLINE Fields<Real> magnetised(StateOf<Real> gas, const Fields<Real>& s) {
  gas[kEnergy] += field_energy(s);
  return with_field_of(s, gas);
}

/// The two components of a vector that lie in a face.
template <class Real>
struct Tangential {
  Real first, second;

  STRATA_INLINE Tangential operator+(const Tangential& other) const {
    return {first + other.first, second + other.second};
  }
  STRATA_INLINE Tangential operator-(const Tangential& other) const {
    return {first - other.first, second - other.second};
  }
  STRATA_INLINE Tangential operator*(Real factor) const {
    return {factor * first, factor * second};
  }
  /// This plus factor * other.
  STRATA_INLINE Tangential plus(Real factor, const Tangential& other) const {
    return {multiply_add(factor, other.first, first), multiply_add(factor, other.second, second)};
  }
  /// Rounded so that swapping the components is exact.
  STRATA_INLINE Real dot(const Tangential& other) const {
    return first * other.first + second * other.second;
  }
  /// This where the mask holds, and elsewhere the other.
  template <class Mask>
  STRATA_INLINE Tangential where(Mask mask, const Tangential& other) const {
    return {choose(mask, first, other.first), choose(mask, second, other.second)};
  }
};

/// Of the vector whose x component is s[vector], in a face normal to `Axis`.
template <int Axis, class Real>
STRATA_INLINE Tangential<Real> tangential(const Fields<Real>& s, int vector) {
  return {s[vector + (Axis + 1) % 3], s[vector + (Axis + 2) % 3]};
}

template <int Axis, class Real>
STRATA_INLINE void set_tangential(Fields<Real>& s, int vector, const Tangential<Real>& value) {
  s[vector + (Axis + 1) % 3] = value.first;
  s[vector + (Axis + 2) % 3] = value.second;
}

/// The speed of the fast wave along `Axis`, were the field along it `normal_field`. The
/// discriminant is written as a sum of squares, so that rounding cannot make it negative.
template <int Axis, class Real>
STRATA_INLINE Real fast_speed(const IdealGas& gas, const Fields<Real>& w, Real normal_field) {
  const Tangential<Real> field = tangential<Axis>(w, kMagnetic);
  const Real across = field.dot(field);
  const Real magnetic = multiply_add(normal_field, normal_field, across);
  const Real modulus = gas.gamma() * w[kPressure];
  const Real gap = modulus - magnetic;
  const Real root = square_root(multiply_add(gap, gap, 4.0 * modulus * across));
  return square_root(0.5 * ((modulus + magnetic) + root) * (1.0 / w[kDensity]));
}

}  // namespace strata::mhd
