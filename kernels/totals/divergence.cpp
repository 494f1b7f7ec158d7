#include "kernels/totals/divergence.hpp"

namespace strata {
namespace {

struct DivergenceTerms {
  static constexpr int kSums = DivergenceSum::kCount;

  Spans cells;
  Field conserved;
  int first, components;
  double per_difference[3];
  double volume;
  Kokkos::View<double, DeviceMemory> largest;

  template <class Sums>
  STRATA_INLINE void operator()(int /*group*/, Share share, Sums& sums) const {
    double most = 0;
    for (int item = share.first; item < share.end; item += share.stride) {
      const Span& span = cells(item / kThreadsPerSpan);
      for (int i = item % kThreadsPerSpan; i < span.length; i += kThreadsPerSpan) {
        double divergence = 0;
        double derivatives = 0;
        double squared = 0;
        for (int n = 0; n < components; ++n) {
          const double* here = &conserved(span.first + i, first + n);
          squared += *here * *here;
          STRATA_UNROLL_ON_GPU
          for (int axis = 0; axis < 3; ++axis) {
            if (per_difference[axis] == 0) continue;
            const double derivative =
                per_difference[axis] * (here[span.above(axis)] - here[span.below(axis)]);
            if (axis == n) divergence += derivative;
            derivatives += magnitude(derivative);
          }
        }
        most = greater(most, magnitude(divergence));
        sums.add({{volume * magnitude(divergence), volume * derivatives,
                   volume * square_root(squared), volume}});
      }
    }
    raise_to(largest(), most);
  }
};

}  // namespace

DivergenceGauge::DivergenceGauge(int first, int components)
    : first_(first),
      components_(components),
      sums_("strata::divergence::sums", DivergenceSum::kCount),
      largest_("strata::divergence::largest") {}

void DivergenceGauge::clear() const {
  sums_.clear();
  const auto largest = largest_;
  launch(
      "strata::divergence::clear", 1, KOKKOS_LAMBDA(int /*thread*/) { largest() = 0; });
}

void DivergenceGauge::add(const Spans& cells, const InverseWidths& inverse_widths, double volume,
                          const Field& conserved) const {
  DivergenceTerms terms{cells, conserved, first_, components_, {}, volume, largest_};
  for (int axis = 0; axis < 3; ++axis)
    terms.per_difference[axis] = 0.5 * inverse_widths.along[axis] / inverse_widths.largest();
  sums_.add("strata::divergence", length_of(cells) * kThreadsPerSpan, 1, terms);
}

double DivergenceGauge::largest() const {
  return Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), largest_)();
}

}  // namespace strata
