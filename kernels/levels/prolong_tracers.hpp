// Prolongation of tracers, which are the last fields of each array. The children must already
// have their densities.
#pragma once

#include "kernels/levels/family.hpp"

namespace strata {

void prolong_tracers(int tracers, const List<Family>& families, const Field& parent_primitive,
                     const Field& fine_conserved);

/// The children's mean is their parent, and their fractions stay within the range of the parent and
/// its neighbours. Each family must list all its children.
void prolong_tracers_conservatively(int tracers, const List<Family>& families,
                                    const Field& parent_conserved, const Field& fine_conserved);

}  // namespace strata
