#include "kernels/levels/restriction.hpp"

#include "kernels/fields/copy.hpp"

namespace strata {
namespace {

struct RestrictSpans {
  List<CoveredSpan> spans;
  Field fine, coarse;

  STRATA_INLINE void operator()(int thread) const {
    const CoveredSpan span = spans(thread / kThreadsPerCopy);
    for (int c = 0; c < field_count(coarse); ++c) {
      const double* __restrict children = &fine(0, c);
      double* __restrict parents = &coarse(span.first, c);
      for (int i = thread % kThreadsPerCopy; i < span.length; i += kThreadsPerCopy)
        parents[i] = span.children.mean(children + 2 * std::ptrdiff_t{i});
    }
  }
};

}  // namespace

void restrict_spans(const List<CoveredSpan>& spans, const Field& fine, const Field& coarse) {
  launch("strata::restriction::local", length_of(spans) * kThreadsPerCopy,
         RestrictSpans{spans, fine, coarse});
}

}  // namespace strata
