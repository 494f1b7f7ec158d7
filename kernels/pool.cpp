#include "kernels/pool.hpp"

#include <algorithm>
#include <functional>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace strata {
namespace {

int frequent_allocators = 0;

}  // namespace

int Pool::next_type_number() {
  static int types = 0;
  return types++;
}

const Pool::Block* Pool::find_idle(const Key& wanted, std::size_t row_bytes, Fit fit) {
  const auto& [type, columns, rows] = wanted;
  const std::size_t most_if_small =
      std::clamp(4 * rows * row_bytes, kLeastBytes, kSmallBytes) / row_bytes;
  const Key largest{type, columns, std::max(rows + rows / 4, most_if_small)};
  const Key& last = fit == Fit::kExact ? wanted : largest;
  for (auto entry = shelves_.lower_bound(wanted); entry != shelves_.end() && entry->first <= last;
       ++entry) {
    auto& [blocks, n] = entry->second;
    for (std::size_t tried = 0; tried < blocks.size(); ++tried) {
      n = n + 1 < blocks.size() ? n + 1 : 0;
      if (blocks[n].is_idle()) return &blocks[n];
    }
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
  const auto has_idle = [](const auto& entry) {
    const std::vector<Block>& blocks = entry.second.blocks;
    return std::any_of(blocks.begin(), blocks.end(), std::mem_fn(&Block::is_idle));
  };
  const bool is_growing = std::any_of(shelves_.lower_bound({type, columns, rows / 2}),
                                      shelves_.lower_bound(wanted), has_idle);
  return is_growing ? rows + rows / 5 : rows;
}

std::size_t Pool::idle_bytes() const {
  std::size_t idle = 0;
  for (const auto& [key, shelf] : shelves_) {
    for (const Block& block : shelf.blocks) idle += block.is_idle() ? block.bytes : 0;
  }
  return idle;
}

void Pool::release_idle() {
  bytes_ -= idle_bytes();
  for (auto entry = shelves_.begin(); entry != shelves_.end();) {
    std::vector<Block>& blocks = entry->second.blocks;
    blocks.erase(std::remove_if(blocks.begin(), blocks.end(), std::mem_fn(&Block::is_idle)),
                 blocks.end());
    entry = blocks.empty() ? shelves_.erase(entry) : std::next(entry);
  }
}

FrequentAllocations::FrequentAllocations() {
  ++frequent_allocators;
#ifdef __GLIBC__
  constexpr int kLargestInHeap = 32 << 20;  // the most that it allows
  mallopt(M_MMAP_THRESHOLD, kLargestInHeap);
  mallopt(M_TRIM_THRESHOLD, 2 * kLargestInHeap);
#endif
}

FrequentAllocations::~FrequentAllocations() { --frequent_allocators; }

bool FrequentAllocations::are_expected() { return frequent_allocators > 0; }

Pool& device_pool() {
  static Pool* const pool = [] {
    auto* made = new Pool;
    Kokkos::push_finalize_hook([made] { delete made; });
    return made;
  }();
  return *pool;
}

}  // namespace strata
