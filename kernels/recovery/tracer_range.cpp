#include "kernels/recovery/tracer_range.hpp"

#include "kernels/scheme/tracers.hpp"

namespace strata {
namespace {

struct FlagStrays : LaneWise {
  List<FractionRange> ranges;
  Field conserved;
  StrayFlags flags;

  template <class Real>
  STRATA_INLINE void apply(int cell, const Span& /*span*/) const {
    const StoredCell u = stored_cell(conserved, cell);
    const int first = field_count(conserved) - length_of(ranges);
    const Real density = load_lanes<Real>(&u[kCarrier]);
    for (int t = 0; t < length_of(ranges); ++t) {
      const Real tracer = load_lanes<Real>(&u[first + t]);
      if (any_lane(either(tracer<ranges(t).least * density, tracer> ranges(t).greatest * density)))
        Kokkos::atomic_fetch_max(&flags(t), 1);
    }
  }
};

}  // namespace

void flag_strays(const List<FractionRange>& ranges, const Spans& cells, const Field& conserved,
                 const StrayFlags& flags) {
  launch("strata::tracer_range::flag", cells, FlagStrays{{}, ranges, conserved, flags});
}

void add_excess_and_room(FractionRange range, int field, const Spans& cells, double cell_volume,
                         const Field& conserved, const WorkerSums& sums) {
  const int spans = length_of(cells);
  const int workers = workers_for(sums, spans);
  launch(
      "strata::tracer_range::sum", workers, KOKKOS_LAMBDA(int worker) {
        const int end = share_start(spans, worker + 1, workers);
        for (int s = share_start(spans, worker, workers); s < end; ++s) {
          const Span span = cells(s);
          for (int cell = span.first; cell < span.first + span.length; ++cell) {
            const double density = stored_cell(conserved, cell)[kCarrier];
            const double fraction = conserved(cell, field) / density;
            sums(worker, kExcessMass).add(cell_volume * density * range.excess(fraction));
            sums(worker, kRoomMass).add(cell_volume * density * range.room(fraction));
          }
        }
        for (int n = 0; n < kRangeSums; ++n) sums(worker, n).normalise();
      });
}

void move_excess(FractionRange range, int field, const Spans& cells, double clipped, double filled,
                 const Field& conserved) {
  launch(
      "strata::tracer_range::move", cells, KOKKOS_LAMBDA(int cell, const Span&) {
        const double density = stored_cell(conserved, cell)[kCarrier];
        const double fraction = conserved(cell, field) / density;
        conserved(cell, field) +=
            density * (filled * range.room(fraction) - clipped * range.excess(fraction));
      });
}

}  // namespace strata
