// Reads a few adjacent numbers from a different place for each lane.
#pragma once

#include "kernels/scheme/values.hpp"

namespace strata {

/// from[at] and the three numbers after it.
STRATA_INLINE Values<double, 4> gather_four(const double* from, std::int64_t at) {
  return load_values<double, 4>(from + at, 1);
}

#if STRATA_LANES > 1
/// One load a lane and a transposition are much quicker than four gather instructions.
STRATA_INLINE Values<Lanes, 4> gather_four(const double* from, Bits<Lanes> at) {
#if STRATA_LANES == 8
  const auto of_lanes = [&](int first, int second) __attribute__((always_inline)) {
    return _mm512_mask_broadcast_f64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(from + at[first])),
                                       0xf0, _mm256_loadu_pd(from + at[second]));
  };
  const Lanes a = of_lanes(0, 2);
  const Lanes b = of_lanes(1, 3);
  const Lanes c = of_lanes(4, 6);
  const Lanes d = of_lanes(5, 7);
  const Lanes even[] = {_mm512_unpacklo_pd(a, b), _mm512_unpacklo_pd(c, d)};
  const Lanes odd[] = {_mm512_unpackhi_pd(a, b), _mm512_unpackhi_pd(c, d)};
  return {{_mm512_shuffle_f64x2(even[0], even[1], 0x88), _mm512_shuffle_f64x2(odd[0], odd[1], 0x88),
           _mm512_shuffle_f64x2(even[0], even[1], 0xdd),
           _mm512_shuffle_f64x2(odd[0], odd[1], 0xdd)}};
#elif STRATA_LANES == 4
  const auto of_lanes = [&](int first, int second, int skipped) __attribute__((always_inline)) {
    return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(from + at[first] + skipped)),
                                _mm_loadu_pd(from + at[second] + skipped), 1);
  };
  const Lanes a = of_lanes(0, 2, 0);
  const Lanes b = of_lanes(1, 3, 0);
  const Lanes c = of_lanes(0, 2, 2);
  const Lanes d = of_lanes(1, 3, 2);
  return {{_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b), _mm256_unpacklo_pd(c, d),
           _mm256_unpackhi_pd(c, d)}};
#else
  const double* a = from + at[0];
  const double* b = from + at[1];
  return {{Lanes{a[0], b[0]}, Lanes{a[1], b[1]}, Lanes{a[2], b[2]}, Lanes{a[3], b[3]}}};
#endif
}
#endif

}  // namespace strata
