// The numbers that describe one point, or one vector of adjacent points.
#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

#include "kernels/scheme/real.hpp"

namespace strata {

/// `Count` values, each a `double` or `Lanes`.
template <class Real, int Count>
struct Values {
  static constexpr int kCount = Count;

  Real component[Count];

  STRATA_INLINE Real& operator[](int c) { return component[c]; }
  STRATA_INLINE const Real& operator[](int c) const { return component[c]; }
};

// A compiler may keep the array of a copying loop in memory. Folds leave it in registers.
namespace folds {

template <int Count>
using Indices = std::make_integer_sequence<int, Count>;

template <class Real, int... C>
STRATA_INLINE Values<Real, sizeof...(C)> load(const double* from, std::ptrdiff_t stride,
                                              std::integer_sequence<int, C...> /*indices*/) {
  return {{load_lanes<Real>(from + C * stride)...}};
}

template <class Real, int... C>
STRATA_INLINE void store(double* to, std::ptrdiff_t stride,
                         const Values<Real, sizeof...(C)>& values,
                         std::integer_sequence<int, C...> /*indices*/) {
  (store_lanes(to + C * stride, values[C]), ...);
}

template <class Real, int Count, int... C, class... More>
STRATA_INLINE Values<Real, sizeof...(C) + sizeof...(More)> pick(
    const Values<Real, Count>& values, std::integer_sequence<int, C...> /*indices*/, More... more) {
  return {{values[C]..., more...}};
}

template <class Real, class OfLane, int... Lane>
STRATA_INLINE Real gather(const OfLane& of_lane, std::integer_sequence<int, Lane...> /*indices*/) {
  return Real{of_lane(Lane)...};
}

}  // namespace folds

template <class Real>
inline constexpr int kLanesIn = std::is_same_v<Real, double> ? 1 : kLanes;

/// With of_lane(n) in each lane n.
template <class Real, class OfLane>
STRATA_INLINE Real from_lanes(const OfLane& of_lane) {
  return folds::gather<Real>(of_lane, folds::Indices<kLanesIn<Real>>{});
}

template <class Real, int Count>
STRATA_INLINE Values<double, Count> in_lane(const Values<Real, Count>& values, int n) {
  Values<double, Count> one;
  for (int c = 0; c < Count; ++c) one[c] = lane(values[c], n);
  return one;
}

/// Reads values that lie `stride` doubles apart.
template <class Real, int Count>
STRATA_INLINE Values<Real, Count> load_values(const double* from, std::ptrdiff_t stride) {
  return folds::load<Real>(from, stride, folds::Indices<Count>{});
}

template <class Real, int Count>
STRATA_INLINE void store_values(double* to, std::ptrdiff_t stride,
                                const Values<Real, Count>& values) {
  folds::store(to, stride, values, folds::Indices<Count>{});
}

/// The first `Kept` values.
template <int Kept, class Real, int Count>
STRATA_INLINE Values<Real, Kept> leading(const Values<Real, Count>& values) {
  static_assert(Kept <= Count);
  return folds::pick(values, folds::Indices<Kept>{});
}

template <class Real, int Count>
STRATA_INLINE Values<Real, Count + 1> appended(const Values<Real, Count>& values, Real last) {
  return folds::pick(values, folds::Indices<Count>{}, last);
}

/// With the sign changed of each value whose bit is set in `reversed`.
template <int Count>
STRATA_INLINE Values<double, Count> mirrored(Values<double, Count> values, std::uint32_t reversed) {
  if (reversed == 0) return values;
  constexpr int kBits = 32;
  for (int c = 0; c < (Count < kBits ? Count : kBits); ++c)
    values[c] = (reversed >> c & 1) != 0 ? -values[c] : values[c];
  return values;
}

/// The mean of the four values of a square, listed row by row. Diagonals are paired, so swapping
/// or mirroring the square's axes is exact.
template <class Real>
STRATA_INLINE Real square_mean(Real a, Real b, Real c, Real d) {
  return 0.25 * ((a + d) + (b + c));
}

}  // namespace strata
