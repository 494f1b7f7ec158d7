#include "kernels/gravity/resampling.hpp"

#include <climits>

namespace strata {

void resample(const List<ResampledSpan>& spans, const List<Taps>& along_x, const double* from,
              double* to) {
  const ResampledSpan* listed = spans.data();
  const Taps* all_taps = along_x.data();
  launch(
      "strata::gravity::resample", length_of(spans) * kThreadsPerSpan, KOKKOS_LAMBDA(int thread) {
        const ResampledSpan& span = listed[thread / kThreadsPerSpan];
        // Neighbouring cells share taps, so the last sums over the rows are remembered.
        int known[Taps::kCount] = {INT_MIN, INT_MIN, INT_MIN};
        double sums[Taps::kCount] = {};
        const auto sum_over_rows = [&](int x) {
          STRATA_UNROLL_ON_GPU
          for (int n = 0; n < Taps::kCount; ++n) {
            if (known[n] == x) return sums[n];
          }
          double sum = 0;
          for (int r = 0; r < span.rows; ++r) sum += span.weight[r] * from[span.row[r] + x];
          known[0] = known[1], known[1] = known[2], known[2] = x;
          sums[0] = sums[1], sums[1] = sums[2], sums[2] = sum;
          return sum;
        };
        for (int i = thread % kThreadsPerSpan; i < span.length; i += kThreadsPerSpan) {
          const Taps& taps = all_taps[span.x + i];
          double value = 0;
          for (int n = 0; n < Taps::kCount; ++n)
            value += taps.weight[n] * sum_over_rows(taps.cell[n]);
          to[span.first + i] = value;
        }
      });
}

}  // namespace strata
