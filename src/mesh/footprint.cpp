#include "src/mesh/footprint.hpp"

#include "src/mesh/index_lists.hpp"
#include "src/mesh/sweep_plans.hpp"

namespace strata {
namespace {

std::int64_t runs_of(const CellSet& cells) {
  return static_cast<std::int64_t>(cells.runs().size());
}

std::int64_t set_bytes_of(const Level& level) {
  std::int64_t runs = 0;
  for (const CellSet* set :
       {&level.interior.proper, &level.interior.ghost, &level.exterior.coarse_fine,
        &level.exterior.boundary(), &level.parents.proper, &level.parents.of_exterior,
        &level.children.covered, &level.leaves}) {
    runs += runs_of(*set);
  }
  for (const Route* route : {&level.interior.ghost_route, &level.parents.prolongation,
                             &level.children.restriction, &level.children.fine_fluxes}) {
    for (const Leg& leg : route->receives) runs += 2 * runs_of(leg.cells);
  }
  runs += runs_of(level.interior.ghost);  // for the exchange cells
  std::int64_t numbered = runs_of(level.storage.cells()) + runs_of(level.parents.stencil.cells());
  for (const FaceSlots* slots : {&level.faces.inner, &level.faces.outer, &level.faces.boundary()}) {
    for (const Numbering& face : *slots) numbered += runs_of(face.cells());
  }
  return static_cast<std::int64_t>((runs + numbered) * sizeof(Run) + numbered * sizeof(int));
}

/// Of one plan of the device's own traversal.
std::int64_t plan_bytes_of(const Level& level) {
  const std::int64_t runs = runs_of(level.leaves);
  const std::int64_t cells = level.leaves.size();
  // A tile's rim adds a third to its rows if it is fused, and if it is tiled a half along y and z.
  const std::int64_t rows = kDeviceIsHost ? (runs + cells / kTileWidth / 2) * 4 / 3
                                          : (runs + cells / tiled::kWidth) * 9 / 4;
  const std::size_t row_bytes =
      kDeviceIsHost ? sizeof(TileRow) + 2 * sizeof(Segment) : sizeof(tiled::Row);
  return static_cast<std::int64_t>(rows * row_bytes + level.faces.slot_count() * sizeof(RowFaces));
}

std::int64_t spans_of(const CellSet& cells) {
  return runs_of(cells) + cells.size() / kMaxSpanLength;
}

/// The lists for a level's ghosts and parents, and for covered cells whose children are elsewhere.
std::int64_t transfer_list_bytes_of(const Level& level) {
  std::size_t bytes = 0;
  for (const Route* route : {&level.interior.ghost_route, &level.parents.prolongation}) {
    for (const Leg& leg : route->receives) {
      const bool is_own = leg.rank == route->own_rank;
      bytes += spans_of(leg.cells) * (is_own ? sizeof(CopiedSpan) : 2 * sizeof(PackedSpan));
    }
  }
  const Route& restriction = level.children.restriction;
  for (const Leg& leg : restriction.receives) {
    if (leg.rank != restriction.own_rank)
      bytes += leg.cells.size() * (sizeof(ChildRows) + sizeof(int));
  }
  return static_cast<std::int64_t>(bytes);
}

std::int64_t list_bytes_of(const Level& level) {
  const std::int64_t plans = level.children.covered.empty() ? 1 : 2;
  const std::int64_t inner = face_count(level.faces.inner);
  const std::int64_t copies =
      runs_of(level.exterior.coarse_fine) + runs_of(level.exterior.boundary());
  return transfer_list_bytes_of(level) +
         static_cast<std::int64_t>(
             plans * plan_bytes_of(level) + (1 + plans) * spans_of(level.leaves) * sizeof(Span) +
             copies * sizeof(CopiedSpan) + level.parents.of_exterior.size() * sizeof(Family) +
             spans_of(level.children.covered) * sizeof(CoveredSpan) +
             inner * (sizeof(int) + sizeof(FineFaces) + sizeof(FineFluxCell)));
}

}  // namespace

Footprint footprint_of(const Level& level) {
  return {level.storage.end(),
          2 * std::int64_t{level.faces.slot_count()} + face_count(level.faces.outer) +
              3 * std::int64_t{level.parents.stencil.end()},
          set_bytes_of(level), list_bytes_of(level)};
}

}  // namespace strata
