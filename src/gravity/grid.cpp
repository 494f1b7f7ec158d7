#include "src/gravity/grid.hpp"

#include "src/gravity/coarsening.hpp"
#include "src/gravity/lists.hpp"
#include "src/gravity/options.hpp"

namespace strata {

Grid::Grid(Network& network, const Level& geometry, const Route& ghosts, Field level_potentials)
    : level(geometry),
      potentials(std::move(level_potentials)),
      residual(make_field("strata::gravity::residual", level.storage.end(), 1)),
      beyond_coarser(make_field("strata::gravity::faces", face_count(level.faces.outer), 1)),
      rises_to_coarser(make_field("strata::gravity::faces", face_count(level.faces.outer), 1)),
      rises_from_finer(make_field("strata::gravity::faces", face_count(level.faces.inner), 1)),
      steps_(smoothing_steps(level.domain, level.number)),
      ghosts_(network, "gravity_ghosts", level.number, ghosts, level.storage, level.storage, 1),
      boundary_(level.domain, level.interior.proper, level.storage),
      beside_finer_(list_edge_cells(level, level.faces.inner)) {
  const auto [x, y, z] = laplacian_weights(level.domain);
  laplacian_ = {{x, y, z}};
  const int dimensions = level.domain.dimensions;
  const CellSet plain = level.interior.proper - cells_of(level.faces.outer);
  smoothed_ = {list_spans(plain, level.storage, dimensions),
               list_edge_cells(level, level.faces.outer)};
  if (level.number > 0 || nests_in_coarser_grid(level.domain))
    at_isolated_sides_ = list_cells_at_isolated_sides(level);
  if (level.leaves.empty()) return;
  plain_leaves_ = level.children.covered.empty()
                      ? smoothed_.plain
                      : list_spans((plain & level.leaves) - cells_of(level.faces.inner),
                                   level.storage, dimensions);
  if (is_isolated(level.domain))
    placed_leaves_ = {list_spans(level.leaves, level.storage),
                      list_places(level.leaves, level.domain)};
}

CellSet Grid::wanted_ghosts(const Level& level) {
  const CellSet& proper = level.interior.proper;
  const CellSet halo = proper.grown(level.domain.dimensions) - proper;
  return level.domain.within_boundaries(halo) - level.exterior.coarse_fine;
}

void Grid::surround(const Field& potential, const Multipole& multipole) {
  ghosts_.move(potential, potential);
  boundary_.fill(potential, multipole);
}

void Grid::find_residual(const LevelDensity& source, double four_pi_g,
                         const Extremes& extremes) const {
  const ResidualTask task{laplacian_,
                          four_pi_g,
                          std::ldexp(1, -2 * level.number),
                          source,
                          potentials.data(),
                          residual.data(),
                          extremes.on_device()};
  strata::find_residual(plain_leaves_, task);
  find_residual_beside_coarser(smoothed_.beside_coarser, beyond_coarser.data(),
                               rises_to_coarser.data(), task);
  find_residual_beside_finer(beside_finer_, rises_from_finer.data(), task);
}

void Grid::smooth(Corrections& corrections, double mean, double shift, bool keeps_correction) {
  for (const double& step : steps_) {
    const bool is_last = &step == &steps_.back();
    ghosts_.move(corrections.current, corrections.current);
    boundary_.fill(corrections.current);
    strata::smooth(smoothed_, {laplacian_, step, mean, residual.data(), corrections.current.data(),
                               beyond_coarser.data(),
                               !is_last || keeps_correction ? corrections.spare.data() : nullptr,
                               is_last ? potentials.data() : nullptr, shift});
    std::swap(corrections.current, corrections.spare);
  }
}

void Grid::deduct(const Field& correction, const Extremes& unheeded) {
  ghosts_.move(correction, correction);
  boundary_.fill(correction);
  const LevelDensity source{residual.data(), nullptr, 0};
  strata::find_residual(smoothed_.plain, {laplacian_, 1, 0, source, correction.data(),
                                          residual.data(), unheeded.on_device()});
}

MassCells Grid::mass_cells(const LevelDensity& source) const {
  return {placed_leaves_, middle_of(level.domain, 0), source};
}

}  // namespace strata
