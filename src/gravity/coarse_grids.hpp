// The cells of the grids below level 0.
#pragma once

#include <deque>

#include "src/mesh/mesh.hpp"

namespace strata {

/// Collective. This rank's part of each, the coarsest first. Only the number, the domain, the
/// partition, the proper cells and the storage are set, and the route of the restriction if the
/// finer grid nests. Throws std::invalid_argument if level 0 nests, and the mesh's Sharing does
/// not keep its siblings together.
std::deque<Level> make_coarse_grids(const Mesh& mesh);

}  // namespace strata
