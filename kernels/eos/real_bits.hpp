// The bits of a double, or of each lane of a vector.
#pragma once

#include <cstring>

#include "kernels/scheme/real.hpp"

namespace strata {

inline constexpr int kFractionBits = 52;
inline constexpr std::int64_t kBitsOfOne = std::int64_t{1023} << kFractionBits;

template <class Real>
STRATA_INLINE Bits<Real> to_bits(Real value) {
  Bits<Real> bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

template <class Real>
STRATA_INLINE Real from_bits(Bits<Real> bits) {
  Real value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/// The nearest value from `low` to `high`. NaN gives `low`.
template <class Real>
STRATA_INLINE Real clamped(Real value, double low, double high) {
  return lesser(greater(value, uniform<Real>(low)), uniform<Real>(high));
}

}  // namespace strata
