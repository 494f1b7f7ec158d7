// The prolongation of a level's Exterior on a CPU. Parents along a level's edge seldom adjoin, so
// each lane of a vector takes a family of its own.
#pragma once

#include <algorithm>
#include <stdexcept>

#include "kernels/levels/family.hpp"
#include "kernels/levels/prolong_tracers.hpp"
#include "kernels/levels/standing_shock.hpp"

namespace strata {

/// Gives the bits of set_children() with a ParentProfile.
template <class Equations, int Dimensions>
struct ProlongLanes {
  static constexpr int kFields = Equations::kFields;
  static constexpr int kPrimitives = Equations::kPrimitives;
  static constexpr int kAhead = 2;  ///< vectors
  static constexpr int kChildren = 1 << Dimensions;

  Equations equations;
  List<Family> families;
  Field parent_primitive, parent_start, fine;

  STRATA_INLINE void operator()(int vector) const {
    const int first = vector * kLanes;
    const int count = length_of(families) - first < kLanes ? length_of(families) - first : kLanes;
    const Family* family = &families(first);
    if (first + (kAhead + 1) * kLanes <= length_of(families)) prefetch(family + kAhead * kLanes);
    Primitive<Equations, Lanes> w[Family::kParent + 1];
    w[Family::kParent] = primitives_at(family, count, Family::kParent);
    STRATA_UNROLL_CHILDREN
    for (int face = 0; face < 2 * Dimensions; ++face) w[face] = primitives_at(family, count, face);
    const ParentProfile<kPrimitives, Lanes, Dimensions> profile([&](int face) { return w[face]; });
    double children[kChildren][kFields][kLanes];
    STRATA_UNROLL_CHILDREN
    for (int n = 0; n < kChildren; ++n)
      store_values(children[n][0], kLanes, equations.to_conserved(profile.at_child(n)));

    for (int f = 0; f < count; ++f) {
      double unwanted[kFields];  // in place of a branch that could not be predicted
      STRATA_UNROLL_CHILDREN
      for (int n = 0; n < kChildren; ++n) {
        const int child = family[f].child[n];
        store_values(child < 0 ? unwanted : fine.data() + child, child < 0 ? 1 : stride_of(fine),
                     load_values<double, kFields>(&children[n][0][f], kLanes));
      }
    }
    if (may_hold_standing_shock(w)) correct_in_standing_shocks(family, count);
  }

  STRATA_INLINE bool may_hold_standing_shock(const Primitive<Equations, Lanes>* w) const {
    if constexpr (Equations::kMarksShocks) {
      auto shocked = equations.template holds_shock<0>(w[0], w[1]);
      if constexpr (Dimensions > 1)
        shocked = either(shocked, equations.template holds_shock<1>(w[2], w[3]));
      if constexpr (Dimensions > 2)
        shocked = either(shocked, equations.template holds_shock<2>(w[4], w[5]));
      return any_lane(shocked);
    } else {
      return true;
    }
  }

  STRATA_FUNCTION __attribute__((noinline)) void correct_in_standing_shocks(const Family* family,
                                                                            int count) const {
    for (int f = 0; f < count; ++f) {
      const FieldsAt<kPrimitives> primitive_at{family[f], parent_primitive};
      StandingShock<Equations>(equations, primitive_at)
          .correct_children(equations, primitive_at, family[f], parent_start, fine);
    }
  }

  /// The children lie at the ends of the fine level's rows, where the processor would not look for
  /// them.
  STRATA_INLINE void prefetch(const Family* family) const {
    for (int f = 0; f < kLanes; ++f) {
      STRATA_UNROLL_CHILDREN
      for (int n = 0; n < kChildren; n += 2) {
        const int child = std::max({family[f].child[n], family[f].child[n + 1], 0});
        for (int c = 0; c < kFields; ++c) fetch_soon(fine.data() + c * stride_of(fine) + child);
      }
    }
  }

  /// Lanes beyond `count` repeat the first family.
  STRATA_INLINE Values<Lanes, kPrimitives> primitives_at(const Family* family, int count,
                                                         int face) const {
    int cells[kLanes];
    for (int f = 0; f < kLanes; ++f) cells[f] = family[f < count ? f : 0].at(face);
    Values<Lanes, kPrimitives> w;
    for (int c = 0; c < kPrimitives; ++c) {
      const double* field = &parent_primitive(0, c);
      w[c] = from_lanes<Lanes>([&](int f) { return field[cells[f]]; });
    }
    return w;
  }
};

template <class Equations, int Dimensions = Equations::kMaxDimensions>
void prolong(const Scheme<Equations>& scheme, int dimensions, const List<Family>& families,
             const Field& parent_primitive, const Field& parent_start,
             const Field& fine_conserved) {
  if constexpr (Dimensions > 1) {
    if (dimensions < Dimensions) {
      return prolong<Equations, Dimensions - 1>(scheme, dimensions, families, parent_primitive,
                                                parent_start, fine_conserved);
    }
  }
  if constexpr (kDeviceIsHost) {
    launch("strata::prolong", vectors_for(length_of(families)),
           ProlongLanes<Equations, Dimensions>{scheme.equations, families, parent_primitive,
                                               parent_start, fine_conserved});
    prolong_tracers(scheme.tracers, families, parent_primitive, fine_conserved);
  } else {
    throw std::logic_error("a GPU prolongs from rates");
  }
}

}  // namespace strata
