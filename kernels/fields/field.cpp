#include "kernels/fields/field.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace strata {
namespace {

// A sweep reads many distant rows at once, which small pages make costly. This is only a hint.
void ask_for_huge_pages([[maybe_unused]] const Field& field) {
#ifdef __linux__
  constexpr std::size_t kHugePage = 2 << 20;
  void* start = field.data();
  std::size_t bytes = field.span() * sizeof(double);
  if (kDeviceIsHost && std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace

// Fields start a fifth of a page apart (modulo pages), so that they do not compete for the
// same cache sets at power-of-two sizes. A short array has no need of that. The result is a
// multiple of 8.
std::size_t padded_length(std::size_t cells) {
  constexpr std::size_t kPage = 512;
  constexpr std::size_t kSkew = 104;
  if (cells < kPage / 2) return (cells + 63) / 64 * 64 + 8;
  return (cells + kPage - 1) / kPage * kPage + kSkew;
}

Field make_field(std::string_view label, int cells, int fields) {
  const std::size_t length = padded_length(cells);
  auto field = allocate_rows<Field>(label, length, fields, Pool::Fit::kExact);
  ask_for_huge_pages(field);
  // Each thread first touches the same cells of every field, as it will in a sweep.
  constexpr int kBlock = kDeviceIsHost ? 8 : 1;
  launch(
      "strata::clear_field", static_cast<int>(length / kBlock), KOKKOS_LAMBDA(int block) {
        for (int c = 0; c < fields; ++c)
          store_values(&field(block * kBlock, c), 1, Values<double, kBlock>{});
      });
  return field;
}

void copy_cells(int cells, const Field& from, const Field& to) {
  launch(
      "strata::copy_cells", cells, KOKKOS_LAMBDA(int cell) {
        copy_fields(field_count(to), stored_cell(from, cell), stored_cell(to, cell));
      });
}

}  // namespace strata
