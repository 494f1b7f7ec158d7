// Prolongation: values for a level's Exterior cells, and for its new ones, from the coarser level.
#pragma once

#include "kernels/levels/family.hpp"
#include "kernels/levels/prolong_tracers.hpp"
#include "kernels/levels/standing_shock.hpp"

namespace strata {

/// From a profile of the primitives that `primitive_at` gives. `start` has the parents' conserved
/// states at the start of their step.
template <class Equations, class Profile, class PrimitiveAt>
STRATA_INLINE void set_children(const Equations& equations, const Family& family,
                                const Profile& profile, const PrimitiveAt& primitive_at,
                                const Field& start, const Field& fine) {
  const StandingShock<Equations> shock(equations, primitive_at);
  STRATA_UNROLL_CHILDREN
  for (int n = 0; n < 8; ++n) {
    if (family.child[n] >= 0)
      write(fine, family.child[n], equations.to_conserved(profile.at_child(n)));
  }
  shock.correct_children(equations, primitive_at, family, start, fine);
}

/// From a profile of conserved states, or from its centre if the equations refuse any child.
template <class Equations, class Profile>
STRATA_INLINE void set_children_conservatively(const Equations& equations, const Family& family,
                                               const Profile& profile, const Field& fine) {
  const Primitive<Equations> parent = equations.to_primitive(profile.centre());
  bool is_safe = true;
  for (int n = 0; n < 8; ++n)
    is_safe =
        is_safe && equations.accepts_child(parent, equations.to_primitive(profile.at_child(n)));
  for (int n = 0; n < 8; ++n) {
    if (family.child[n] >= 0)
      write(fine, family.child[n], is_safe ? profile.at_child(n) : profile.centre());
  }
}

template <class Equations>
void prolong_conservatively(const Scheme<Equations>& scheme, const List<Family>& families,
                            const Field& parent_conserved, const Field& fine_conserved) {
  constexpr int kCount = Equations::kFields;
  const Equations equations = scheme.equations;
  launch(
      "strata::prolong_conservatively", length_of(families), KOKKOS_LAMBDA(int i) {
        const Family& family = families(i);
        set_children_conservatively(
            equations, family, ParentProfile<kCount>(FieldsAt<kCount>{family, parent_conserved}),
            fine_conserved);
      });
  prolong_tracers_conservatively(scheme.tracers, families, parent_conserved, fine_conserved);
}

}  // namespace strata
