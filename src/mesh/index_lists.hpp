// From sets of cells to the packed lists, in device memory, that kernels sweep.
#pragma once

#include "kernels/fields/cell_place.hpp"
#include "kernels/fields/copy.hpp"
#include "kernels/fields/packed_spans.hpp"
#include "kernels/levels/family.hpp"
#include "kernels/levels/flux_registers.hpp"
#include "kernels/levels/restriction.hpp"
#include "kernels/spans.hpp"
#include "kernels/system.hpp"
#include "src/mesh/level.hpp"

namespace strata {

InverseWidths inverse_widths_of(const Domain& domain);

/// With offsets to the neighbours along the first `dimensions` axes, which must be stored.
Spans list_spans(const CellSet& cells, const Numbering& storage, int dimensions = 1);

/// Appends as few spans as will hold these copies. See CopiedSpan.
void add_copies(std::vector<CopiedSpan>& spans, int first, int first_source, int length,
                int source_step = 1, unsigned reversed = 0);

/// Copies the cells of a route that stay on this rank.
CopiedSpans list_copies(const Route& route, const Numbering& from, const Numbering& to);
/// Copies cells from one of a level's arrays to another.
CopiedSpans list_copies(const CellSet& cells, const Numbering& storage);

/// list_cells(), on the device.
List<int> list_entries(const char* label, const std::vector<Leg>& legs, const Numbering& numbering);

/// The same cells, as spans.
List<PackedSpan> list_packed_spans(const char* label, const std::vector<Leg>& legs,
                                   const Numbering& numbering);

/// The place of a cell centred on the middle of the domain.
CellPlace middle_of(const Domain& domain, double time);
SpanPlace place_of(const Cell& cell, const Domain& domain);
/// In the order of list_spans().
List<SpanPlace> list_places(const CellSet& cells, const Domain& domain);

/// As bits, the fields whose sign changes in mirrors along the axes whose bits are set.
std::uint32_t reversed_by_axes(const System& system, int axes);

/// The stored cells that lie beyond the domain's boundaries.
CopiedSpans list_boundary_cells(const Numbering& storage, const Domain& domain,
                                const System& system);

/// The parents, as `stencil` numbers them, with those of their children that the level stores.
List<Family> list_families(const CellSet& parents, const Numbering& stencil, const Level& fine);

/// For those families. `domain` is the parents'.
ParentsAtBoundary list_parents_at_boundary(const CellSet& parents, const Domain& domain,
                                           const System& system);

/// The children of the parents that a restriction sends.
List<ChildRows> list_children(const Route& restriction, const Level& fine);

/// The covered cells whose children are on this rank.
List<CoveredSpan> list_covered_spans(const Level& coarse, const Level& fine);

/// The fine faces of each coarse face that a flux route sends, counted from the first outer slot.
List<FineFaces> list_fine_faces(const Route& fine_fluxes, const Level& fine);

/// The slots in which a level's fine fluxes arrive.
List<int> list_inner_slots(const Level& coarse);

/// Those of the given leaves that lie beside the finer level.
List<FineFluxCell> list_fine_flux_cells(const Level& coarse, const CellSet& leaves);

}  // namespace strata
