#include "src/evolve/regrid/migration.hpp"

#include "kernels/gravity/interpolation.hpp"
#include "src/gravity/grid_boundary.hpp"
#include "src/mesh/cell_transfer.hpp"
#include "src/mesh/index_lists.hpp"

namespace strata {
namespace {

/// The route of those of the wanted cells that a level has.
Route route_from(const Communicator& comm, const Level& level, const CellSet& wanted) {
  return find_route(comm, level.domain, level.partition(), level.interior.proper, {wanted});
}

void fetch_cells(Network& network, int level, const Route& route, const Numbering& from_cells,
                 const Field& from, const Numbering& to_cells, const Field& to) {
  CellTransfer(network, "migration", level, route, from_cells, to_cells, field_count(to))
      .move(from, to);
}

}  // namespace

void migrate(StepContext& context, const std::optional<LevelState>& before,
             const LevelState& coarser, const LevelState& to, const SelfGravity* gravity) {
  const Communicator& comm = context.network.comm;
  const Level& level = to.level;
  CellSet fresh = level.interior.proper;
  if (before) {
    const Route kept = before->level.partition().is(level.partition())
                           ? route_to_self(comm.rank(), fresh & before->level.interior.proper)
                           : route_from(comm, before->level, fresh);
    fresh = fresh - kept.received();
    const auto keep = [&](const Field& from, const Field& into) {
      fetch_cells(context.network, level.number, kept, before->level.storage, from, level.storage,
                  into);
    };
    keep(before->state, to.state);
    if (gravity != nullptr) keep(before->potentials, to.potentials);
  }
  const CellSet parents = fresh.coarsened();
  const Numbering stencil(parents.grown(level.domain.dimensions));
  const Route from_owners = route_from(comm, coarser.level, stencil.cells());
  const auto fetch_parents = [&](const Field& from) {
    Field fetched = make_field("strata::migration::parents", stencil.end(), field_count(from));
    fetch_cells(context.network, level.number, from_owners, coarser.level.storage, from, stencil,
                fetched);
    return fetched;
  };
  const Field coarse = fetch_parents(coarser.state);
  fill_boundaries(list_boundary_cells(stencil, coarser.level.domain, context.system), coarse);
  const List<Family> families = list_families(parents, stencil, level);
  if (context.system.is_well_balanced()) {
    context.kernels().prolong_atmosphere_conservatively(
        families, inverse_widths_of(coarser.level.domain), coarse, to.state);
  } else {
    context.kernels().prolong_conservatively(families, coarse, to.state);
  }
  if (gravity == nullptr) return;
  const Field potentials = fetch_parents(coarser.potentials);
  gravity->fill_boundary(GridBoundary(coarser.level.domain, parents, stencil), potentials);
  prolong_potential(families, potentials, to.potentials);
}

}  // namespace strata
