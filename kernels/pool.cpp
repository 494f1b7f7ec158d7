#include "kernels/pool.hpp"

#include <algorithm>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace strata {

int Pool::next_type_number() {
  static int types = 0;
  return types++;
}

const Pool::Block* Pool::find_idle(const Key& wanted, std::size_t row_bytes, Fit fit) const {
  const auto& [type, columns, rows] = wanted;
  const std::size_t most_if_small =
      std::clamp(4 * rows * row_bytes, kLeastBytes, kSmallBytes) / row_bytes;
  const Key largest{type, columns, std::max(rows + rows / 4, most_if_small)};
  const Key& last = fit == Fit::kExact ? wanted : largest;
  for (auto entry = blocks_.lower_bound(wanted); entry != blocks_.end() && entry->first <= last;
       ++entry) {
    if (entry->second.is_idle()) return &entry->second;
  }
  return nullptr;
}

// A small array is rounded up generously. A large one gets room to grow only if an idle one of its
// kind has been outgrown, so a static mesh takes no more than it needs.
std::size_t Pool::rows_to_allocate(const Key& wanted, std::size_t row_bytes) const {
  const auto& [type, columns, rows] = wanted;
  std::size_t rounded = kLeastBytes;
  while (rounded < rows * row_bytes) rounded *= 2;
  if (rounded <= kSmallBytes) return rounded / row_bytes;
  const bool is_growing =
      std::any_of(blocks_.lower_bound({type, columns, rows / 2}), blocks_.lower_bound(wanted),
                  [](const auto& entry) { return entry.second.is_idle(); });
  return is_growing ? rows + rows / 5 : rows;
}

std::size_t Pool::idle_bytes() const {
  std::size_t idle = 0;
  for (const auto& [key, block] : blocks_) idle += block.is_idle() ? block.bytes : 0;
  return idle;
}

void Pool::release_idle() {
  for (auto entry = blocks_.begin(); entry != blocks_.end();) {
    const Block& block = entry->second;
    const bool is_idle = block.is_idle();
    if (is_idle) bytes_ -= block.bytes;
    entry = is_idle ? blocks_.erase(entry) : std::next(entry);
  }
}

void keep_freed_memory() {
#ifdef __GLIBC__
  constexpr int kLargestInHeap = 32 << 20;  // the most that it allows
  mallopt(M_MMAP_THRESHOLD, kLargestInHeap);
  mallopt(M_TRIM_THRESHOLD, 8 * kLargestInHeap);
#endif
}

Pool& device_pool() {
  static Pool* const pool = [] {
    auto* made = new Pool;
    Kokkos::push_finalize_hook([made] { delete made; });
    return made;
  }();
  return *pool;
}

}  // namespace strata
