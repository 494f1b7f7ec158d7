// Logarithms and powers with the same bits in scalar, vector and device code, which a library's
// lack. Any argument is safe, NaN included, but one outside the stated range gives no useful value.
#pragma once

#include "kernels/eos/real_bits.hpp"

namespace strata {

/// c0 + x * (c1 + x * (...))
template <class Real, class... More>
STRATA_INLINE Real polynomial([[maybe_unused]] Real x, double c0, More... more) {
  if constexpr (sizeof...(More) == 0) {
    return uniform<Real>(c0);
  } else {
    return multiply_add(x, polynomial(x, more...), uniform<Real>(c0));
  }
}

/// The logarithm to base 2 of a positive, normal number.
template <class Real>
STRATA_INLINE Real binary_log(Real x) {
  constexpr std::int64_t kBitsOfRootHalf = 0x3fe6a09e667f3bcd;
  constexpr std::int64_t kBitsOfTwoTo52 = std::int64_t{1023 + 52} << kFractionBits;
  constexpr double kTwoOverLn2 = 2.8853900817779268;
  // x = m 2^n, with m from sqrt(1/2) to sqrt(2).
  const Bits<Real> bits = to_bits(x) & INT64_MAX;
  const Bits<Real> n = (bits - kBitsOfRootHalf) >> kFractionBits;
  const Real m = from_bits<Real>(bits - n * (std::int64_t{1} << kFractionBits));
  const Real whole = from_bits<Real>(n + (kBitsOfTwoTo52 + 1024)) - (0x1p52 + 1024);
  // ln m = 2 artanh s. The series is summed in two halves, which a processor can overlap.
  const Real s = (m - 1.0) / (m + 1.0);
  const Real s2 = s * s;
  const Real s4 = s2 * s2;
  const Real series =
      multiply_add(s2, polynomial(s4, 1.0 / 3, 1.0 / 7, 1.0 / 11, 1.0 / 15, 1.0 / 19),
                   polynomial(s4, 1.0, 1.0 / 5, 1.0 / 9, 1.0 / 13, 1.0 / 17));
  return multiply_add(kTwoOverLn2 * s, series, whole);
}

/// 2^x, for x from -1022 to 1023.
template <class Real>
STRATA_INLINE Real binary_exp(Real x) {
  constexpr double kLn2 = 0.6931471805599453;
  // Adding this rounds to a whole number n, and leaves n's biased exponent in the lowest bits.
  constexpr double kRounder = 0x1.8p52 + 1023;
  const Real bounded = clamped(x, -1022, 1023);
  const Real rounded = bounded + kRounder;
  const Real r = kLn2 * (bounded - (rounded - kRounder));
  const Real r2 = r * r;
  const Real even = polynomial(r2, 1.0, 1.0 / 2, 1.0 / 24, 1.0 / 720, 1.0 / 40320, 1.0 / 3628800,
                               1.0 / 479001600);
  const Real odd =
      polynomial(r2, 1.0, 1.0 / 6, 1.0 / 120, 1.0 / 5040, 1.0 / 362880, 1.0 / 39916800);
  return multiply_add(r, odd, even) * from_bits<Real>((to_bits(rounded) & 0x7ff) << kFractionBits);
}

/// base^exponent, for a positive base. The relative error is below 4e-16 (2 + |log2 of the
/// result|).
template <class Real>
STRATA_INLINE Real power(Real base, Real exponent) {
  return binary_exp(exponent * binary_log(base));
}

}  // namespace strata
