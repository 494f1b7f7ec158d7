// The two ends of a transfer. A *source* gives the fields of its i-th item, and a *sink* says where
// to store them. Any source can be packed into a message, or handed straight to a sink on the same
// rank.
#pragma once

#include "kernels/fields/field.hpp"

namespace strata {

/// Listed entries of an array: a source and a sink.
struct ListedStates {
  List<int> entries;
  Field field;

  STRATA_INLINE StoredCell item(int i) const { return stored_cell(field, entries(i)); }
};

/// A message's items, indexed by (item, field).
template <class Memory>
using BufferIn = Kokkos::View<double**, Kokkos::LayoutRight, Memory>;
using Buffer = BufferIn<DeviceMemory>;

/// It is not initialised.
template <class Memory>
BufferIn<Memory> make_buffer(std::string_view label, int items, int fields) {
  if (items == 0) return allocate_rows<BufferIn<Memory>>(label, 0, fields);
  return {allocate_rows<BufferIn<Memory>>(label, items, fields), std::pair(0, items), Kokkos::ALL};
}

/// A buffer as a source and a sink.
struct BufferedItems {
  Buffer buffer;

  STRATA_INLINE StoredCell item(int i) const { return {&buffer(i, 0), 1}; }
};

// This has a name because nvcc can leave a device lambda null if two source files compile it.
template <class Source, class Sink>
struct CopyItems {
  int fields;
  Source source;
  int first_source;
  Sink sink;
  int first_sink;

  STRATA_INLINE void operator()(int i) const {
    copy_fields(fields, source.item(first_source + i), sink.item(first_sink + i));
  }
};

/// Fills the buffer with the source's first items.
template <class Source>
void pack(const char* label, const Source& source, const Buffer& buffer, const Device& instance) {
  if (length_of(buffer) == 0) return;
  launch(label, length_of(buffer),
         CopyItems<Source, BufferedItems>{buffer.extent_int(1), source, 0, {buffer}, 0}, instance);
}

/// Stores `count` of the source's items, from `first_source`, as the sink's from `first_sink`.
template <class Source>
void hand_over(const char* label, int count, const Source& source, int first_source,
               const ListedStates& sink, int first_sink) {
  if (count == 0) return;
  launch(label, count,
         CopyItems<Source, ListedStates>{field_count(sink.field), source, first_source, sink,
                                         first_sink});
}

/// Stores the buffer as the sink's first items.
inline void unpack(const char* label, const Buffer& buffer, const ListedStates& sink) {
  hand_over(label, length_of(buffer), BufferedItems{buffer}, 0, sink, 0);
}

}  // namespace strata
