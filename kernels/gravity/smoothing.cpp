#include "kernels/gravity/smoothing.hpp"

namespace strata {
namespace {

template <class Real>
STRATA_INLINE void relax(const Smoothing& sweep, const Rises<Real>& rises, int cell, int left) {
  const Real excess =
      sweep.laplacian(rises) - (load_lanes<Real>(sweep.residual + cell) - sweep.mean);
  const Real result =
      multiply_add(uniform<Real>(sweep.step), excess, load_lanes<Real>(sweep.from + cell));
  if (sweep.to != nullptr) store_within(sweep.to + cell, result, left);
  if (sweep.potential == nullptr) return;
  double* potential = sweep.potential + cell;
  store_within(potential, load_lanes<Real>(potential) + (result + sweep.shift), left);
}

struct SmoothSpans {
  Spans spans;
  Smoothing given;

  STRATA_INLINE void operator()(int thread) const {
    const Span span = spans(thread / kThreadsPerSpan);
    const Smoothing sweep = given;
    for_each_vector(thread, span.length, [&](int i, int left) {
      relax(sweep, rises_around(sweep.from + span.first + i, span), span.first + i, left);
    });
  }
};

struct SmoothEdge {
  List<EdgeCell> cells;
  Smoothing sweep;

  STRATA_INLINE void operator()(int thread) const {
    const EdgeCell& edge = cells(thread);
    relax(sweep, rises_beside_coarser(sweep.from, edge, sweep.coarse), edge.cell, 1);
  }
};

}  // namespace

void smooth(const SmoothedCells& cells, const Smoothing& sweep) {
  launch("strata::gravity::smooth", length_of(cells.plain) * kThreadsPerSpan,
         SmoothSpans{borrowed(cells.plain), sweep});
  launch("strata::gravity::smooth_edge", length_of(cells.beside_coarser),
         SmoothEdge{borrowed(cells.beside_coarser), sweep});
}

void scale_cells(const List<int>& cells, double factor, double* values) {
  const int* listed = cells.data();
  launch(
      "strata::gravity::scale", length_of(cells),
      KOKKOS_LAMBDA(int thread) { values[listed[thread]] *= factor; });
}

void weigh_and_add(int cells, const Field& base, double weight, const Field& to) {
  launch(
      "strata::gravity::weigh_and_add", cells,
      KOKKOS_LAMBDA(int cell) { to(cell, 0) = base(cell, 0) + weight * to(cell, 0); });
}

void clear_cells(int cells, const Field& field) {
  launch(
      "strata::gravity::clear", cells, KOKKOS_LAMBDA(int cell) {
        for (int c = 0; c < field_count(field); ++c) field(cell, c) = 0;
      });
}

}  // namespace strata
