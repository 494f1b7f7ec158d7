// The axis of a table whose points divide each octave, from 2^n to 2^(n+1), into equal steps.
// A number's leading bits are then its interval, and the others its exact place within it, so a
// look-up takes no logarithm and no search.
#pragma once

#include <cassert>

#include "kernels/eos/real_bits.hpp"

namespace strata {

inline constexpr int kMostPerOctave = 1 << 12;

class BinaryAxis {
 public:
  template <class Real>
  struct Place {
    Bits<Real> interval;  ///< from 0 to size() - 2
    Real fraction;        ///< from 0 to 1
  };

  static bool can_divide_octave(std::int64_t steps) {
    return steps >= 1 && steps <= kMostPerOctave && (steps & (steps - 1)) == 0;
  }

  /// The shortest axis that reaches from `low` to `high`.
  BinaryAxis(double low, double high, int per_octave)
      : shift_(kFractionBits - lowest_bit(per_octave)),
        low_(from_bits<double>(to_bits(low) >> shift_ << shift_)),
        high_(from_bits<double>((((to_bits(high) - 1) >> shift_) + 1) << shift_)),
        below_high_(from_bits<double>(to_bits(high_) - 1)) {
    assert(0 < low && low < high && can_divide_octave(per_octave));
  }

  STRATA_INLINE double low() const { return low_; }
  STRATA_INLINE double high() const { return high_; }
  STRATA_INLINE std::int64_t size() const {
    return ((to_bits(high_) - to_bits(low_)) >> shift_) + 1;
  }
  STRATA_INLINE double operator[](std::int64_t n) const {
    return from_bits<double>(to_bits(low_) + (n << shift_));
  }

  /// A value beyond the axis is placed at its nearer end, and NaN at its start.
  template <class Real>
  STRATA_INLINE Place<Real> place_of(Real value) const {
    const Bits<Real> bits = to_bits(clamped(value, low_, below_high_));
    const Bits<Real> within = bits & ((std::int64_t{1} << shift_) - 1);
    return {(bits - to_bits(low_)) >> shift_,
            from_bits<Real>(within << (kFractionBits - shift_) | kBitsOfOne) - 1.0};
  }

 private:
  int shift_;  ///< how many bits lie within an interval
  double low_, high_, below_high_;
};

}  // namespace strata
