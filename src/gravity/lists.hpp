// From sets of cells to the lists that the kernels of kernels/gravity sweep.
#pragma once

#include "kernels/gravity/interpolation.hpp"
#include "src/mesh/level.hpp"

namespace strata {

/// The leaves that have any of these faces.
CellSet cells_of(const FaceSlots& faces);

/// Those leaves. Their faces are numbered from the first of these slots.
List<EdgeCell> list_edge_cells(const Level& level, const FaceSlots& faces);

/// The faces that a level shares with the coarser one, whose cells `stencil` numbers.
List<SharedFace> list_shared_faces(const Level& fine, const Numbering& stencil);

/// The coarser level's leaves that have those faces.
CellSet parents_beside(const Level& fine);

/// The proper cells that have a face on an isolated side.
List<int> list_cells_at_isolated_sides(const Level& level);

List<ParentSpan> list_parent_spans(const CellSet& parents, const Numbering& stencil,
                                   const Level& fine);

}  // namespace strata
