#include "kernels/levels/restriction.hpp"

#include "kernels/fields/copy.hpp"

namespace strata {
namespace {

struct RestrictSpans {
  // Four rows of every field are too many short streams for a CPU to foresee.
  static constexpr int kSpansAhead = 2, kCellsAhead = 128, kCellsInLine = 8;

  List<CoveredSpan> spans;
  Field fine, coarse;

  STRATA_INLINE void operator()(int thread) const {
    const CoveredSpan span = spans(thread / kThreadsPerCopy);
    if constexpr (kDeviceIsHost) {
      if (thread + kSpansAhead < length_of(spans)) fetch_parents(spans(thread + kSpansAhead));
      if (span.length >= kLanes) return restrict_by_vectors(span);
    }
    for (int c = 0; c < field_count(coarse); ++c) {
      for (int i = thread % kThreadsPerCopy; i < span.length; i += kThreadsPerCopy)
        coarse(span.first + i, c) = span.children.mean(&fine(0, c) + 2 * std::ptrdiff_t{i});
    }
  }

  /// The last vector may overlap the one before.
  STRATA_INLINE void restrict_by_vectors(const CoveredSpan& span) const {
    for (int c = 0; c < field_count(coarse); ++c) {
      for (int i = 0; i < span.length; i += kLanes) {
        const int at = i < span.length - kLanes ? i : span.length - kLanes;
        const double* children = &fine(0, c) + 2 * std::ptrdiff_t{at};
        for (const int row : span.children.first) {
          for (int x = 0; x < 2 * kLanes; x += kCellsInLine)
            fetch_soon(children + row + kCellsAhead + x);
        }
        store_lanes(&coarse(span.first + at, c), span.children.mean<Lanes>(children));
      }
    }
  }

  STRATA_INLINE void fetch_parents(const CoveredSpan& span) const {
    for (int c = 0; c < field_count(coarse); ++c) {
      for (int i = 0; i < span.length + kCellsInLine - 1; i += kCellsInLine)
        fetch_soon(&coarse(span.first, c) + i);
    }
  }
};

}  // namespace

void restrict_spans(const List<CoveredSpan>& spans, const Field& fine, const Field& coarse) {
  launch("strata::restriction::local", length_of(spans) * kThreadsPerCopy,
         RestrictSpans{borrowed(spans), borrowed(fine), borrowed(coarse)});
}

}  // namespace strata
