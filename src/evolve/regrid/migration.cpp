#include "src/evolve/regrid/migration.hpp"

#include "src/evolve/step/cell_transfer.hpp"
#include "src/mesh/index_lists.hpp"

namespace strata {
namespace {

/// The route of those of the wanted cells that a level has.
Route route_from(const Communicator& comm, const Level& level, const CellSet& wanted) {
  return find_route(comm, level.domain, level.partition(), level.interior.proper, {wanted});
}

void fetch_cells(Network& network, int level, const LevelState& from, const Route& route,
                 const Numbering& numbering, const Field& into) {
  CellTransfer transfer(network, "migration", level, route, from.level.storage, numbering,
                        field_count(into));
  transfer.begin(from.state);
  transfer.copy_local(from.state, into);
  transfer.finish(into);
}

}  // namespace

void migrate(StepContext& context, const std::optional<LevelState>& before,
             const LevelState& coarser, const LevelState& to) {
  const Communicator& comm = context.network.comm;
  const Level& level = to.level;
  CellSet fresh = level.interior.proper;
  if (before) {
    const Route kept = before->level.partition().is(level.partition())
                           ? route_to_self(comm.rank(), fresh & before->level.interior.proper)
                           : route_from(comm, before->level, fresh);
    fresh = fresh - kept.received();
    fetch_cells(context.network, level.number, *before, kept, level.storage, to.state);
  }
  const CellSet parents = fresh.coarsened();
  const Numbering stencil(parents.grown(level.domain.dimensions));
  const Field coarse =
      make_field("strata::migration::parents", stencil.end(), field_count(to.state));
  fetch_cells(context.network, level.number, coarser,
              route_from(comm, coarser.level, stencil.cells()), stencil, coarse);
  fill_boundaries(list_boundary_cells(stencil, coarser.level.domain, context.system), coarse);
  const List<Family> families = list_families(parents, stencil, level);
  if (context.system.is_well_balanced()) {
    context.kernels().prolong_atmosphere_conservatively(
        families, inverse_widths_of(coarser.level.domain), coarse, to.state);
  } else {
    context.kernels().prolong_conservatively(families, coarse, to.state);
  }
}

}  // namespace strata
