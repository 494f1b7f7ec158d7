// Exact sums at the speed of a vector loop.
#pragma once

#include "kernels/gravity/laplacian.hpp"
#include "kernels/totals/device_sums.hpp"

namespace strata {

/// Gathers a thread's terms before they go to its `Sums` (see DeviceSums). Each lane keeps a sum
/// and that sum's rounding error. Only what falls below both, which is rare, goes on at once.
template <int Count, class Sums>
class LaneSums {
 public:
  STRATA_INLINE explicit LaneSums(Sums& sums) : sums_(sums) {}

  /// Adds the lanes that lie within a span, of which `left` cells remain.
  STRATA_INLINE void add(const Values<Lanes, Count>& terms, int left) {
    Values<Lanes, Count> lost;
    Lanes largest{};
    STRATA_UNROLL_ON_GPU
    for (int c = 0; c < Count; ++c) {
      lost[c] = add_with_error(low_[c], add_with_error(high_[c], within(left, terms[c], 0)));
      largest = greater(largest, magnitude(lost[c]));
    }
    if (any_lane(largest > 0.0)) pass_on(lost);
  }

  STRATA_INLINE void finish() {
    pass_on(high_);
    pass_on(low_);
  }

 private:
  /// Knuth's two-sum: returns exactly what the rounding of sum + term has dropped.
  static STRATA_INLINE Lanes add_with_error(Lanes& sum, Lanes term) {
    const Lanes before = sum;
    sum = before + term;
    const Lanes taken = sum - before;
    return (before - (sum - taken)) + (term - taken);
  }

  STRATA_INLINE void pass_on(const Values<Lanes, Count> values) {
    for (int n = 0; n < kLanes; ++n) sums_.add(in_lane(values, n));
  }

  Sums& sums_;
  Values<Lanes, Count> high_{}, low_{};
};

/// Calls visit(n, i, cells left) for each vector of a thread's share of a list of spans: the one
/// that starts at cell i of span n.
template <class Visit>
STRATA_INLINE void for_each_vector(const Spans& spans, Share share, const Visit& visit) {
  for (int item = share.first; item < share.end; item += share.stride) {
    const int n = item / kThreadsPerSpan;
    for_each_vector(item, spans(n).length,
                    [&](int i, int left) STRATA_INLINE_LAMBDA { visit(n, i, left); });
  }
}

}  // namespace strata
