#include "kernels/fields/packed_spans.hpp"

#include "kernels/fields/copy.hpp"

namespace strata {
namespace {

template <bool Packs>
struct MoveSpans {
  PackedSpans cells;
  Buffer buffer;

  STRATA_INLINE void operator()(int thread) const {
    const PackedSpan span = cells.spans(thread / kThreadsPerCopy);
    const StoredCell stored = stored_cell(cells.field, span.first);
    const StoredCell packed{&buffer(span.first_item, 0), span.length};
    const StoredCell& from = Packs ? stored : packed;
    const StoredCell& to = Packs ? packed : stored;
    int i = thread % kThreadsPerCopy;
    if constexpr (kDeviceIsHost) {
      constexpr int kAhead = 8;
      for (int c = 0; thread + kAhead < length_of(cells.spans) && c < field_count(cells.field); ++c)
        fetch_soon(&cells.field(cells.spans(thread + kAhead).first, c));
      for (; i + kLanes <= span.length; i += kLanes) move<Lanes>(from, to, i);
    }
    for (; i < span.length; i += kThreadsPerCopy) move<double>(from, to, i);
  }

  template <class Real>
  STRATA_INLINE void move(const StoredCell& from, const StoredCell& to, int i) const {
    for (int c = 0; c < field_count(cells.field); ++c)
      store_lanes(&to[c] + i, load_lanes<Real>(&from[c] + i));
  }
};

template <bool Packs>
void move_spans(const char* label, const PackedSpans& cells, const Buffer& buffer,
                const Device& instance) {
  if (length_of(cells.spans) == 0) return;
  launch(label, length_of(cells.spans) * kThreadsPerCopy, MoveSpans<Packs>{cells, buffer},
         instance);
}

}  // namespace

void pack(const char* label, const PackedSpans& source, const Buffer& buffer,
          const Device& instance) {
  move_spans<true>(label, source, buffer, instance);
}

void unpack(const char* label, const Buffer& buffer, const PackedSpans& sink) {
  move_spans<false>(label, sink, buffer, Device());
}

}  // namespace strata
