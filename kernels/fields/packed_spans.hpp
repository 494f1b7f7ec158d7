// Runs of cells as the source or sink of a message. The buffer holds each span whole, one field
// after another, so that a CPU can move it by vectors. Both ends must list spans of the same
// lengths.
#pragma once

#include "kernels/fields/transfer.hpp"

namespace strata {

struct PackedSpan {
  int first;       ///< storage index
  int length;      ///< at most kMaxSpanLength
  int first_item;  ///< the cells of all earlier spans
};

struct PackedSpans {
  List<PackedSpan> spans;
  Field field;
};

void pack(const char* label, const PackedSpans& source, const Buffer& buffer,
          const Device& instance);
void unpack(const char* label, const Buffer& buffer, const PackedSpans& sink);

}  // namespace strata
