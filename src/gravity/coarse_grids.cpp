#include "src/gravity/coarse_grids.hpp"

#include <stdexcept>

#include "src/gravity/coarsening.hpp"

namespace strata {

std::deque<Level> make_coarse_grids(const Mesh& mesh) {
  const Communicator& comm = mesh.comm();
  const Level* finer = &mesh.level(0);
  if (nests_in_coarser_grid(finer->domain) && !mesh.sharing().keeps_top_siblings)
    throw std::invalid_argument("self-gravity needs a mesh made with Sharing::keeps_top_siblings");
  std::deque<Level> grids;
  while (const std::optional<Domain> domain = coarser_grid(finer->domain)) {
    const int parts = ranks_for_grid(*domain, mesh.sharing(), comm.size());
    Level& grid = grids.emplace_front(
        share_whole_domain(comm, *domain, parts, nests_in_coarser_grid(*domain)));
    grid.number = finer->number - 1;
    grid.storage = Numbering(grid.interior.proper.grown(domain->dimensions));
    if (nests_in_coarser_grid(finer->domain)) {
      // The children's ranks ask the parents' owners, and the cells then travel the other way.
      Route& route = grid.children.restriction =
          find_route(comm, *domain, grid.partition(), grid.interior.proper,
                     {finer->interior.proper.coarsened()});
      std::swap(route.sends, route.receives);
    }
    finer = &grid;
  }
  return grids;
}

}  // namespace strata
