#include "kernels/fields/copy.hpp"

#include "kernels/spans.hpp"

namespace strata {
namespace {

struct CopySpans {
  static constexpr int kAhead = 8;

  CopiedSpans spans;
  Field from, to;

  STRATA_INLINE void operator()(int thread) const {
    const CopiedSpan span = spans(thread / kThreadsPerSpan);
    if constexpr (kDeviceIsHost) {
      if (thread + kAhead < length_of(spans)) prefetch(spans(thread + kAhead));
    }
    int i = thread % kThreadsPerSpan;
    if constexpr (kLanes > 1) {
      for (; i + kLanes <= span.length; i += kLanes) copy<Lanes>(span, i);
    }
    for (; i < span.length; i += kThreadsPerSpan) copy<double>(span, i);
  }

  /// Short spans lie far apart, where the processor would not look for them.
  STRATA_INLINE void prefetch(const CopiedSpan& span) const {
    for (int c = 0; c < field_count(to); ++c) fetch_soon(&to(span.first, c));
  }

  template <class Real>
  STRATA_INLINE void copy(const CopiedSpan& span, int i) const {
    const StoredCell source = stored_cell(from, span.first_source + i);
    const StoredCell cell = stored_cell(to, span.first + i);
    const int fields = field_count(to);
    int c = 0;
    do {
      store_lanes(&cell[c], load_lanes<Real>(&source[c]));
    } while (++c < fields);
    for (unsigned reversed = span.reversed; reversed != 0; reversed &= reversed - 1) {
      c = lowest_bit(reversed);
      store_lanes(&cell[c], -load_lanes<Real>(&source[c]));
    }
  }
};

}  // namespace

void copy_spans(const char* label, const CopiedSpans& spans, const Field& from, const Field& to) {
  assert(field_count(from) == field_count(to));
  launch(label, length_of(spans) * kThreadsPerSpan, CopySpans{spans, from, to});
}

}  // namespace strata
