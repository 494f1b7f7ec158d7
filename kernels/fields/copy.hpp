// Copies of runs of cells, within an array or from one to another.
#pragma once

#include "kernels/fields/field.hpp"

namespace strata {

/// Adjacent cells that copy as many others, and change the sign of each field whose bit is set in
/// `reversed`.
struct CopiedSpan {
  int first, first_source;   ///< storage indices
  std::int16_t length;       ///< at most kMaxSpanLength
  std::int16_t source_step;  ///< from one cell's source to the next one's: 1, 0 or -1
  unsigned reversed;
};

using CopiedSpans = List<CopiedSpan>;

/// Many such spans are short, so on a GPU each has only the threads that fill a sector of memory.
inline constexpr int kThreadsPerCopy = kDeviceIsHost ? 1 : 4;

void copy_spans(const char* label, const CopiedSpans& spans, const Field& from, const Field& to);

/// Reflecting and outflow boundaries, whose cells copy some inside the domain. It serves conserved
/// and primitive arrays alike. kernels/sides has the other kinds of boundary.
inline void fill_boundaries(const CopiedSpans& beyond, const Field& field) {
  copy_spans("strata::fill_walls", beyond, field, field);
}

}  // namespace strata
