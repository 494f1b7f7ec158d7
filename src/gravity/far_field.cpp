#include "src/gravity/far_field.hpp"

#include "src/parallel/global_sum.hpp"

namespace strata {

Multipole FarField::expand(const Communicator& comm, const Domain& domain, double constant,
                           const std::vector<MassCells>& levels) const {
  dipole_.clear();
  for (const MassCells& cells : levels) add_mass_and_dipole(cells, dipole_);
  const ExactSums first = global_sums(comm, dipole_.totals());
  const double mass = first[0].value();

  Multipole multipole;
  int mirrored = 0;
  double radius_squared = 0;
  for (int axis = 0; axis < 3; ++axis) {
    double& centre = multipole.centre[axis] = domain.middle(axis) + first[1 + axis].value() / mass;
    for (int side = 0; side < 2; ++side) {
      if (!is_wall(domain.boundary[2 * axis + side])) continue;
      centre = side == 0 ? domain.lower[axis] : domain.upper[axis];
      mirrored |= 1 << axis;
    }
    const double reach = std::max(centre - domain.lower[axis], domain.upper[axis] - centre);
    radius_squared += reach * reach;
  }
  multipole.radius = std::sqrt(radius_squared);

  moments_.clear();
  for (const MassCells& cells : levels) add_moments(cells, multipole, mass, moments_);
  set_coefficients(multipole, global_sums(comm, moments_.totals()), constant * mass, mirrored);
  return multipole;
}

}  // namespace strata
