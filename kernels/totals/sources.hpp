// Adds a system's source terms to the running totals.
#pragma once

#include "kernels/totals/boundary_and_source.hpp"

namespace strata {

template <class Equations>
void add_sources(const Equations& equations, const Spans& cells, double weight,
                 const Field& conserved, const BoundaryAndSourceTotals& totals) {
  constexpr int kFields = Equations::kFields;
  const WorkerSums& sums = totals.sums();
  const int spans = length_of(cells);
  const int workers = workers_for(sums, spans);
  launch(
      "strata::ledger::gravity", workers, KOKKOS_LAMBDA(int worker) {
        const int end = share_start(spans, worker + 1, workers);
        for (int s = share_start(spans, worker, workers); s < end; ++s) {
          const Span span = cells(s);
          for (int cell = span.first; cell < span.first + span.length; ++cell) {
            const Conserved<Equations> source =
                equations.source(read_fields<kFields>(conserved, cell));
            for (int c = 0; c < kFields; ++c) sums(worker, c).add(weight * source[c]);
          }
        }
        for (int c = 0; c < kFields; ++c) sums(worker, c).normalise();
      });
}

}  // namespace strata
