// The Exterior children of a parent that lies in a standing shock. Plain prolongation fails there
// in two ways, and either corrugates a plane shock:
//
// - The parent's rate comes from the coarse flux through the coarse/fine face. In a shock that is
//   far from the fine flux, so the rate is large although the parent is steady. Its children then
//   draw more out of it than it receives.
// - With plain minmod slopes across the front, ripples in it grow faster than on either level.
//
// So these children take the parent's state at the start of its step, with the equations' own
// choice of slopes across the front and none along it.
#pragma once

#include "kernels/levels/family.hpp"

namespace strata {

template <class Equations>
class StandingShock {
 public:
  /// primitive_at(face) gives the primitives of the coarse cell Family::at(face).
  template <class PrimitiveAt>
  STRATA_INLINE StandingShock(const Equations& equations, const PrimitiveAt& primitive_at) {
    weight_[0] = equations.template in_standing_shock<0>(primitive_at(0), primitive_at(1));
    if constexpr (Equations::kMaxDimensions > 1) {
      weight_[1] = equations.template in_standing_shock<1>(primitive_at(2), primitive_at(3));
    }
    if constexpr (Equations::kMaxDimensions > 2) {
      weight_[2] = equations.template in_standing_shock<2>(primitive_at(4), primitive_at(5));
    }
  }

  /// Moves the children that `fine` already holds towards those of a standing shock, as far as the
  /// largest weight says. Their tracers must be set afterwards. `start` has the parents' conserved
  /// states at the start of their step.
  template <class PrimitiveAt>
  STRATA_INLINE void correct_children(const Equations& equations, const PrimitiveAt& primitive_at,
                                      const Family& family, const Field& start,
                                      const Field& fine) const {
    const double total = (weight_[0] + weight_[1]) + weight_[2];
    if (!(total > 0)) return;
    constexpr int kFields = Equations::kFields;
    const Primitive<Equations> parent =
        equations.to_primitive(read_fields<kFields>(start, family.parent));
    const ParentProfile<Equations::kPrimitives> profile(
        [&](int face) { return face == Family::kParent ? parent : primitive_at(face); },
        // The axes' shares add up to 1, so that no child leaves its neighbours' range.
        [&](int axis, int c) {
          return weight_[axis] / total *
                 equations.standing_shock_slope(c, primitive_at(2 * axis), parent,
                                                primitive_at(2 * axis + 1));
        });

    const double weight = greater(greater(weight_[0], weight_[1]), weight_[2]);
    for (int n = 0; n < 8; ++n) {
      const Primitive<Equations> w = profile.at_child(n);
      if (family.child[n] < 0 || !equations.is_admissible(w)) continue;
      const Conserved<Equations> in_shock = equations.to_conserved(w);
      Conserved<Equations> u = read_fields<kFields>(fine, family.child[n]);
      for (int c = 0; c < kFields; ++c) u[c] = (1 - weight) * u[c] + weight * in_shock[c];
      write(fine, family.child[n], u);
    }
  }

 private:
  double weight_[3] = {};  ///< by axis
};

}  // namespace strata
