// Which cells travel between which ranks in one transfer.
#pragma once

#include <vector>

#include "src/mesh/domain.hpp"
#include "src/mesh/numbering.hpp"
#include "src/mesh/partition.hpp"
#include "src/parallel/messages.hpp"

namespace strata {

struct Leg {
  int rank;  ///< at the other end
  int part;  ///< which of the wanted sets it serves
  CellSet cells;
};

/// Legs are in the order that Traffic describes, and the two ends of a leg list its cells in the
/// same order. Sent cells lie in the domain; received ones lie where they were wanted.
struct Route {
  std::vector<Leg> sends, receives;
  int own_rank = 0;

  Traffic traffic() const;
  /// Without the legs that stay on this rank.
  Route to_others() const;
  CellSet received() const;
  CellSet sent_to_others() const;
};

/// Collective. Asks the owner of each wanted cell for it; the owner sends those that it `holds`.
/// Wanted cells may lie past periodic sides.
Route find_route(const Communicator& comm, const Domain& domain, const Partition& partition,
                 const CellSet& holds, const std::vector<CellSet>& wanted);

/// The arguments of find_route().
struct RouteQuery {
  const Domain& domain;
  const Partition& partition;
  const CellSet& holds;
  std::vector<CellSet> wanted;
};

/// Collective. Several routes, for the one collective call that a single route takes.
std::vector<Route> find_routes(const Communicator& comm, const std::vector<RouteQuery>& queries);

/// The same for wanted cells that are all among those that the `wider` routes bring. The ranks then
/// know who asks them, and make no collective call.
std::vector<Route> find_routes_within(const Communicator& comm,
                                      const std::vector<const Route*>& wider,
                                      const std::vector<RouteQuery>& queries);

/// The route of cells that stay on their rank.
inline Route route_to_self(int rank, const CellSet& cells) {
  const std::vector<Leg> legs(cells.empty() ? 0 : 1, {rank, 0, cells});
  return {legs, legs, rank};
}

/// The receives that find_route() would give `rank`, found with no communication from `all` the
/// cells that the ranks hold. Null stands for every wanted cell.
Route plan_receives(int rank, const Domain& domain, const Partition& partition, const CellSet* all,
                    const std::vector<CellSet>& wanted);

/// The numbers of the legs' cells, in order.
std::vector<int> list_cells(const std::vector<Leg>& legs, const Numbering& numbering);

}  // namespace strata
