// The multipole expansion of all the mass, which gives the potential on isolated sides.
#pragma once

#include "kernels/gravity/multipole.hpp"
#include "src/mesh/domain.hpp"
#include "src/parallel/communicator.hpp"

namespace strata {

class FarField {
 public:
  /// Collective. The expansion about the centre of mass of these cells and their images in walls.
  /// Its bits do not depend on the partition.
  Multipole expand(const Communicator& comm, const Domain& domain, double constant,
                   const std::vector<MassCells>& levels) const;

 private:
  DeviceSums dipole_{"strata::gravity::dipole", 4};
  DeviceSums moments_{"strata::gravity::moments", Multipole::kTerms};
};

}  // namespace strata
