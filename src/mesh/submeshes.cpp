#include "src/mesh/submeshes.hpp"

#include "src/mesh/slabs.hpp"

namespace strata {
namespace {

/// The faces between the level's leaves and each kind of cell that is no leaf, numbered in order.
RegisteredFaces find_registered_faces(const Level& level) {
  const std::array beyond{&level.children.covered, &level.exterior.coarse_fine,
                          &level.exterior.boundary()};
  std::array<CellSet, 6 * beyond.size()> leaves;
  for_each_task("strata::sets::faces", leaves.size(),
                {level.leaves.runs().size(), kLeastRunsToWorkOn / 2}, [&](int n) {
                  if (n % 6 < 2 * level.domain.dimensions)
                    leaves[n] = level.leaves.intersected(*beyond[n / 6], -step_across(n % 6));
                });
  RegisteredFaces faces;
  auto next = leaves.begin();
  int first_slot = 0;
  for (FaceSlots* kind : {&faces.inner, &faces.outer, &faces.wall}) {
    for (Numbering& slots : *kind) {
      slots = Numbering(std::move(*next++), first_slot);
      first_slot = slots.end();
    }
  }
  return faces;
}

}  // namespace

CellSet nesting_of(const CellSet& split, const Domain& domain) {
  // The parents of the children's stencil are the cells that share a face or an edge with these.
  const int dimensions = domain.dimensions;
  return domain.wrapped(grown_by_slabs(split, 2, dimensions, [&](const CellSet& cells) {
    CellSet parents = cells.grown_along(0);
    if (dimensions > 1) parents = parents.grown_along(1);
    if (dimensions > 2) parents = parents | cells.grown(2).grown_along(2);
    return parents.grown(dimensions);
  }));
}

Level make_top_level(const Domain& domain, Partition partition, CellSet proper) {
  Level level;
  level.domain = domain;
  level.homes = std::move(partition);
  level.interior.proper = std::move(proper);
  return level;
}

Level make_level(int number, const Domain& top, Partition parents_partition, CellSet parents) {
  Level level = make_top_level(top.refined(number), parents_partition.refined(),
                               parents.refined(top.dimensions));
  level.number = number;
  level.parents.homes = std::move(parents_partition);
  level.parents.proper = std::move(parents);
  return level;
}

void surround(Level& level, const RouteFinder& own_cells) {
  Interior& interior = level.interior;
  level.storage = Numbering(stencil_of(interior.proper, level.domain.dimensions));
  const CellSet halo = level.storage.cells() - interior.proper;
  const CellSet inside = level.domain.within_boundaries(halo);
  interior.ghost_route = own_cells({inside});
  interior.ghost = interior.ghost_route.received();
  interior.exchange = interior.ghost_route.sent_to_others();
  level.exterior = {inside - interior.ghost, halo - inside};
}

void link_to_parents(Level& level, const RouteFinder& coarser_cells) {
  level.parents.prolongation = coarser_cells({set_prolongation_stencil(level)});
}

void link_to_children(Level& level, const RouteFinder& split_cells) {
  cover(level, split_cells ? split_cells({cells_to_restrict(level)}) : Route{});
  if (split_cells) level.children.fine_fluxes = split_cells(covered_neighbours(level));
}

const CellSet& set_prolongation_stencil(Level& level) {
  level.parents.of_exterior = level.exterior.coarse_fine.coarsened();
  level.parents.stencil = Numbering(level.parents.of_exterior.grown(level.domain.dimensions));
  return level.parents.stencil.cells();
}

CellSet cells_to_restrict(const Level& level) {
  return level.interior.proper | level.interior.ghost;
}

std::vector<CellSet> covered_neighbours(const Level& level) {
  std::vector<CellSet> across(2 * static_cast<std::size_t>(level.domain.dimensions));
  for (int face = 0; face < static_cast<int>(across.size()); ++face)
    across[face] = level.faces.inner[face].cells().shifted(step_across(face));
  return across;
}

void cover(Level& level, Route restriction) {
  Children& children = level.children = {};
  children.covered = restriction.received();
  children.restriction = std::move(restriction);
  level.leaves = level.interior.proper - children.covered;
  level.faces = find_registered_faces(level);
}

}  // namespace strata
