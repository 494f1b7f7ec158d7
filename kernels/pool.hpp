// Arrays that are used again once nothing refers to them. On a GPU an allocation costs as much as
// many launches, and freeing waits for the device, so regrids take their arrays from a pool. On a
// CPU only an adaptive run's small arrays do, since only those cost more to allocate than to fill.
//
// An array may be handed out while queued kernels still use it for its last owner. That is safe
// for kernels and copies that are queued behind them. The host and MPI must first wait.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "kernels/backend.hpp"

namespace strata {

class Pool {
 public:
  enum class Fit { kLoose, kExact };

  /// An uninitialised View with `columns` columns, if it has two dimensions, and at least `rows`
  /// rows. One above kSmallBytes has at most a quarter more, and an exact fit none.
  template <class View>
  View take(std::string_view label, std::size_t rows, std::size_t columns = 1,
            Fit fit = Fit::kLoose) {
    const Key wanted{number_of_type<View>(), columns, rows};
    const std::size_t row_bytes = columns * sizeof(typename View::value_type);
    if (const Block* block = find_idle(wanted, row_bytes, fit))
      return *static_cast<const View*>(block->view.get());
    if (idle_bytes() > std::max(bytes_ / 2, kDeviceIsHost ? 8 * kSmallBytes : 0)) release_idle();
    View view;
    try {
      view = allocate<View>(label, fit == Fit::kExact ? rows : rows_to_allocate(wanted, row_bytes),
                            columns);
    } catch (const std::exception&) {
      release_idle();
      view = allocate<View>(label, rows, columns);
    }
    const auto is_idle = [](const void* held) {
      return static_cast<const View*>(held)->use_count() == 1;
    };
    shelves_[{number_of_type<View>(), columns, view.extent(0)}].blocks.push_back(
        {std::make_shared<View>(view), is_idle, view.extent(0) * row_bytes});
    bytes_ += view.extent(0) * row_bytes;
    return view;
  }

  template <class View>
  static View allocate(std::string_view label, std::size_t rows, std::size_t columns) {
    const auto how = Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string(label));
    return View(
        how, typename View::array_layout(rows, View::rank == 2 ? columns : KOKKOS_INVALID_INDEX));
  }

  /// Of all its arrays, and of those that nothing else refers to.
  std::size_t bytes() const { return bytes_; }
  std::size_t idle_bytes() const;
  void release_idle();

  static constexpr std::size_t kSmallBytes = 256 << 10;

 private:
  static constexpr std::size_t kLeastBytes = 4 << 10;

  using Key = std::tuple<int, std::size_t, std::size_t>;  ///< the type of View, columns, rows
  struct Block {
    std::shared_ptr<const void> view;
    bool (*has_one_owner)(const void* view);
    std::size_t bytes;

    bool is_idle() const { return has_one_owner(view.get()); }
  };

  /// The arrays of one kind and size.
  struct Shelf {
    std::vector<Block> blocks;
    std::size_t last_taken = 0;  ///< those after it have had the longest to become idle
  };

  static int next_type_number();
  template <class View>
  static int number_of_type() {
    static const int number = next_type_number();
    return number;
  }

  const Block* find_idle(const Key& wanted, std::size_t row_bytes, Fit fit);
  std::size_t rows_to_allocate(const Key& wanted, std::size_t row_bytes) const;

  std::map<Key, Shelf> shelves_;
  std::size_t bytes_ = 0;
};

/// It is emptied when Kokkos ends.
Pool& device_pool();

/// Says that arrays will often be freed and made again, for as long as it lives. It also asks the C
/// library to keep large blocks that are freed, each of whose pages the system would clear again.
class FrequentAllocations {
 public:
  FrequentAllocations();
  FrequentAllocations(const FrequentAllocations&) = delete;
  FrequentAllocations& operator=(const FrequentAllocations&) = delete;
  ~FrequentAllocations();

  static bool are_expected();
};

/// See Pool::take. `on_cpu` is the fit there, unless the array is new, and so fits exactly.
template <class View>
View allocate_rows(std::string_view label, std::size_t rows, std::size_t columns = 1,
                   Pool::Fit on_cpu = Pool::Fit::kLoose) {
  if (rows == 0) {
    return View(nullptr,
                typename View::array_layout(0, View::rank == 2 ? columns : KOKKOS_INVALID_INDEX));
  }
  const bool is_small = rows * columns * sizeof(typename View::value_type) <= Pool::kSmallBytes;
  if (kDeviceIsHost && !(is_small && FrequentAllocations::are_expected()))
    return Pool::allocate<View>(label, rows, columns);
  return device_pool().take<View>(label, rows, columns, kDeviceIsHost ? on_cpu : Pool::Fit::kLoose);
}

}  // namespace strata
