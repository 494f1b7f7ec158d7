// Arrays of fields in device memory.
#pragma once

#include <string_view>

#include "kernels/launch.hpp"
#include "kernels/scheme/values.hpp"

namespace strata {

/// Indexed by (cell, field), with the cells of one field adjacent.
using Field = Kokkos::View<double**, Kokkos::LayoutLeft, DeviceMemory>;

/// The length with which a whole vector of lanes may start at any of these cells.
std::size_t padded_length(std::size_t cells);

/// An array of at least that length, whose first `cells` cells are zero. Two from a GPU's pool may
/// differ in length.
Field make_field(std::string_view label, int cells, int fields);

/// An array for several users, who never need it at the same time.
class SharedField {
 public:
  explicit SharedField(const char* label) : label_(label) {}

  /// The array, or a longer one from now on. All calls must give the same count of fields.
  const Field& with_room_for(int cells, int fields) {
    if (field_.extent(0) < padded_length(cells)) field_ = make_field(label_, cells, fields);
    return field_;
  }

 private:
  const char* label_;
  Field field_;
};

/// Copies the first cells of one array to another, whose length may differ.
void copy_cells(int cells, const Field& from, const Field& to);

/// Asks a CPU to bring this into its cache.
STRATA_INLINE void fetch_soon([[maybe_unused]] const void* address) {
#ifndef STRATA_GPU
  __builtin_prefetch(address, 0, 2);
#endif
}

/// How many vectors of lanes cover this many adjacent cells.
inline int vectors_for(int cells) { return divide_up(cells, kLanes); }

STRATA_INLINE int field_count(const Field& field) { return field.extent_int(1); }

/// The doubles from one of a cell's fields to the next.
STRATA_INLINE std::ptrdiff_t stride_of(const Field& field) {
  return static_cast<std::ptrdiff_t>(field.extent(0));
}

/// The first `Count` fields of as many adjacent cells as `Real` has lanes.
template <int Count, class Real = double>
STRATA_INLINE Values<Real, Count> read_fields(const Field& field, int cell) {
  return load_values<Real, Count>(&field(cell, 0), stride_of(field));
}

template <class Real, int Count>
STRATA_INLINE void write(const Field& field, int cell, const Values<Real, Count>& values) {
  store_values(&field(cell, 0), stride_of(field), values);
}

/// One cell's fields where they lie in memory, for kernels that learn their count at run time.
struct StoredCell {
  double* first;
  std::ptrdiff_t stride;

  STRATA_INLINE double& operator[](int c) const { return first[c * stride]; }
};

STRATA_INLINE StoredCell stored_cell(const Field& field, int cell) {
  return {&field(cell, 0), stride_of(field)};
}

/// to[c] = from[c] for each of `count` fields, of which there is at least one.
template <class From>
STRATA_INLINE void copy_fields(int count, const From& from, const StoredCell& to) {
  int c = 0;
  do {
    to[c] = from[c];
  } while (++c < count);
}

}  // namespace strata
