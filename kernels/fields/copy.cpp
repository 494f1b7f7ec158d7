#include "kernels/fields/copy.hpp"

namespace strata {
namespace {

struct CopySpans {
  CopiedSpans spans;
  Field from, to;

  STRATA_INLINE void operator()(int thread) const {
    const CopiedSpan span = spans(thread / kThreadsPerCopy);
    int i = thread % kThreadsPerCopy;
#ifndef STRATA_GPU
    // Short spans lie far apart, where the processor would not look for them.
    constexpr int kAhead = 8;
    if (thread + kAhead < length_of(spans)) prefetch(spans(thread + kAhead));
    if (span.source_step == 1) {
      for (; i + kLanes <= span.length; i += kLanes) copy<Lanes>(span, i);
    }
    for (; i + 2 <= span.length; i += 2) copy_pair(span, i);
#endif
    for (; i < span.length; i += kThreadsPerCopy) copy<double>(span, i);
  }

  STRATA_INLINE void prefetch(const CopiedSpan& span) const {
    const int last = span.length - 1;
    for (int c = 0; c < field_count(to); ++c) {
      fetch_soon(&to(span.first, c));
      fetch_soon(&to(span.first + last, c));
      fetch_soon(&from(span.first_source, c));
      fetch_soon(&from(span.first_source + last * span.source_step, c));
    }
  }

#ifndef STRATA_GPU
  /// Finer levels' runs have even lengths, and two cells lie beyond a boundary.
  STRATA_INLINE void copy_pair(const CopiedSpan& span, int i) const {
    using Pair = double __attribute__((vector_size(16)));
    const StoredCell source = stored_cell(from, span.first_source + i * span.source_step);
    const StoredCell cell = stored_cell(to, span.first + i);
    unsigned reversed = span.reversed;
    for (int c = 0, fields = field_count(to); c < fields; ++c, reversed >>= 1) {
      const Pair pair{source[c], (&source[c])[span.source_step]};
      store_lanes(&cell[c], (reversed & 1) != 0 ? -pair : pair);
    }
  }
#endif

  /// As many cells as `Cells` holds doubles, from the span's cell i on.
  template <class Cells>
  STRATA_INLINE void copy(const CopiedSpan& span, int i) const {
    const StoredCell source = stored_cell(from, span.first_source + i * span.source_step);
    const StoredCell cell = stored_cell(to, span.first + i);
    const int fields = field_count(to);
    int c = 0;
    do {
      store_lanes(&cell[c], load_lanes<Cells>(&source[c]));
    } while (++c < fields);
    for (unsigned reversed = span.reversed; reversed != 0; reversed &= reversed - 1) {
      c = lowest_bit(reversed);
      store_lanes(&cell[c], -load_lanes<Cells>(&source[c]));
    }
  }
};

}  // namespace

void copy_spans(const char* label, const CopiedSpans& spans, const Field& from, const Field& to) {
  if (length_of(spans) == 0) return;
  assert(field_count(from) == field_count(to));
  launch(label, length_of(spans) * kThreadsPerCopy,
         CopySpans{borrowed(spans), borrowed(from), borrowed(to)});
}

}  // namespace strata
