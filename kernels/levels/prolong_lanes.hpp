// The prolongation of a level's Exterior on a CPU. Parents along a level's edge seldom adjoin, so
// each lane of a vector takes a family of its own.
#pragma once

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
  static constexpr int kChildren = 1 << Dimensions;

  Equations equations;
  List<Family> families;
  Field parent_primitive, parent_start, fine;

  STRATA_INLINE void operator()(int vector) const {
    const int first = vector * kLanes;
    const int count = length_of(families) - first < kLanes ? length_of(families) - first : kLanes;
    const Family* family = &families(first);
    const ParentProfile<kPrimitives, Lanes, Dimensions> profile([&](
        int face) __attribute__((always_inline)) { return primitives_at(family, count, face); });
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
      const FieldsAt<kPrimitives> primitive_at{family[f], parent_primitive};
      StandingShock<Equations>(equations, primitive_at, Dimensions)
          .correct_children(equations, primitive_at, family[f], parent_start, fine);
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
