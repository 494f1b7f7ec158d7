#include "src/evolve/gravity/potential.hpp"

#include "src/evolve/hierarchy.hpp"
#include "src/evolve/host_access.hpp"

namespace strata {

void Potential::start(const StoredPotential* stored) const {
  if (stored == nullptr) return hierarchy_.gravity()->solve_afresh();
  for (const Level& level : hierarchy_.level(0).context.mesh.levels()) {
    const Field& potentials = hierarchy_.level(level.number).fields.potentials;
    stored->write(level, [&](const std::vector<int>& indices, const HostCellWork& work) {
      write_on_host(potentials, indices, window_cells_, work);
    });
  }
  hierarchy_.gravity()->resume(stored->past);
}

void Potential::read_cells(int level, const std::vector<int>& indices,
                           const HostCellWork& read) const {
  read_on_host(hierarchy_.level(level).fields.potentials, indices, window_cells_, read);
}

std::vector<double> Potential::values(int level, const std::vector<int>& indices) const {
  std::vector<double> now(indices.size());
  const Field newest = column_of(hierarchy_.level(level).fields.potentials, 0);
  read_on_host(newest, indices, window_cells_, [&](const HostCells cells) {
    for (std::size_t n = 0; n < now.size(); ++n) cells.get(n, &now[n]);
  });
  return now;
}

Point Potential::centre_of_mass() const {
  const auto& [x, y, z] = hierarchy_.gravity()->multipole().centre;
  return {x, y, z};
}

std::vector<double> Potential::past() const { return hierarchy_.gravity()->past(); }
double Potential::binding() const { return hierarchy_.gravity()->binding(); }
const Solve& Potential::last_solve() const { return hierarchy_.gravity()->last_solve(); }
GravityRecord Potential::record() const { return hierarchy_.gravity()->record(); }
void Potential::forget_counts() const { hierarchy_.gravity()->forget_counts(); }

}  // namespace strata
