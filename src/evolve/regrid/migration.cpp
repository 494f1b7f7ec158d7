#include "src/evolve/regrid/migration.hpp"

#include "src/mesh/index_lists.hpp"

namespace strata {
namespace {

/// The route of those of the wanted cells that a level has.
Route route_from(const Communicator& comm, const Level& level, const CellSet& wanted) {
  return find_route(comm, level.domain, level.partition(), level.interior.proper, {wanted});
}

void fetch_cells(Network& network, int level, const LevelState& from, Route route,
                 const Numbering& numbering, const Field& into) {
  // Most cells stay on their rank and where they were, and can be copied run by run.
  CellSet staying;
  if (!route.sends.empty() && route.sends.back().rank == route.own_rank &&
      route.sends.back().cells == route.receives.back().cells) {
    staying = std::move(route.sends.back().cells);
    route.sends.pop_back();
    route.receives.pop_back();
  }
  const ListedStates source{
      list_entries("strata::migration::sources", route.sends, from.level.storage), from.state};
  const ListedStates sink{list_entries("strata::migration::sinks", route.receives, numbering),
                          into};
  Exchange exchange(network, "migration", level, route.traffic(), field_count(into));
  exchange.begin(source);
  copy_spans("strata::migration::local", list_copies(staying, from.level.storage, numbering),
             from.state, into);
  exchange.copy_local(source, sink);
  exchange.finish(sink);
}

}  // namespace

void migrate(StepContext& context, const std::optional<LevelState>& before,
             const LevelState& coarser, const LevelState& to) {
  const Communicator& comm = context.network.comm;
  const Level& level = to.level;
  CellSet fresh = level.interior.proper;
  if (before) {
    Route kept = before->level.partition().is(level.partition())
                     ? route_to_self(comm.rank(), fresh & before->level.interior.proper)
                     : route_from(comm, before->level, fresh);
    fresh = fresh - kept.received();
    fetch_cells(context.network, level.number, *before, std::move(kept), level.storage, to.state);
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
