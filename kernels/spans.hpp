// Packed lists of cells. A run of cells is adjacent in storage, and so are its neighbours in any
// direction, so one entry serves a whole span of cells.
#pragma once

#include "kernels/launch.hpp"

namespace strata {

struct Span {
  int first;         ///< storage index of the first cell
  int length;        ///< at most kMaxSpanLength
  int offset[2][2];  ///< from a cell to its neighbour: [y, z][below, above]

  STRATA_INLINE int below(int axis) const { return axis == 0 ? -1 : offset[axis - 1][0]; }
  STRATA_INLINE int above(int axis) const { return axis == 0 ? 1 : offset[axis - 1][1]; }
};

using Spans = List<Span>;

/// A body that derives from this has, in place of operator(), a template `apply<Real>(cell, span)`
/// for as many adjacent cells as `Real` has lanes.
struct LaneWise {};

template <class Body>
STRATA_INLINE void apply_to_one(const Body& body, int cell, const Span& span) {
  if constexpr (std::is_base_of_v<LaneWise, Body>) {
    body.template apply<double>(cell, span);
  } else {
    body(cell, span);
  }
}

template <class Body>
struct SpanLoop {
  Spans spans;
  Body body;

  STRATA_INLINE void operator()(int thread) const {
    const Span span = spans(thread / kThreadsPerSpan);
    const int end = span.first + span.length;
    int cell = span.first + thread % kThreadsPerSpan;
    if constexpr (kLanes > 1 && std::is_base_of_v<LaneWise, Body>) {
      for (; cell + kLanes <= end; cell += kLanes) body.template apply<Lanes>(cell, span);
    }
    for (; cell < end; cell += kThreadsPerSpan) apply_to_one(body, cell, span);
  }
};

template <class Body>
Job<SpanLoop<Body>> job_on(const char* label, const Spans& spans, const Body& body) {
  return {label, length_of(spans) * kThreadsPerSpan, {borrowed(spans), body}};
}

/// Calls body(cell, span) for every listed cell, in any order, on the device.
template <class Body>
void launch(const char* label, const Spans& spans, const Body& body) {
  if constexpr (kDeviceIsHost) {
    if (stand_in_scheduler && length_of(spans) > 0) {
      return stand_in_scheduler(length_of(spans) * kMaxSpanLength, [&](int thread) {
        const Span& span = spans(thread / kMaxSpanLength);
        if (thread % kMaxSpanLength < span.length)
          apply_to_one(body, span.first + thread % kMaxSpanLength, span);
      });
    }
  }
  launch(job_on(label, spans, body));
}

}  // namespace strata
