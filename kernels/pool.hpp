// Arrays that are used again once nothing refers to them. On a GPU an allocation costs as much as
// many launches, and freeing waits for the device, so regrids take their arrays from a pool.
//
// An array may be handed out while queued kernels still use it for its last owner. That is safe
// for kernels and copies that are queued behind them. The host and MPI must first wait.
#pragma once

#include <any>
#include <map>
#include <string>
#include <tuple>
#include <typeindex>

#include "kernels/backend.hpp"

namespace strata {

class Pool {
 public:
  /// An uninitialised View with `columns` columns, if it has two dimensions, and at least `rows`
  /// rows. One above kSmallBytes has at most a quarter more.
  template <class View>
  View take(const std::string& label, std::size_t rows, std::size_t columns = 1) {
    const Key wanted{typeid(View), columns, rows};
    const std::size_t row_bytes = columns * sizeof(typename View::value_type);
    if (const Block* block = find_idle(wanted, row_bytes)) return std::any_cast<View>(block->view);
    if (idle_bytes() > bytes_ / 2) release_idle();
    View view;
    try {
      view = allocate<View>(label, rows_to_allocate(wanted, row_bytes), columns);
    } catch (const std::exception&) {
      release_idle();
      view = allocate<View>(label, rows, columns);
    }
    const auto is_idle = [](const std::any& held) {
      return std::any_cast<const View&>(held).use_count() == 1;
    };
    blocks_.emplace(Key{typeid(View), columns, view.extent(0)},
                    Block{view, is_idle, view.extent(0) * row_bytes});
    bytes_ += view.extent(0) * row_bytes;
    return view;
  }

  template <class View>
  static View allocate(const std::string& label, std::size_t rows, std::size_t columns) {
    const auto how = Kokkos::view_alloc(Kokkos::WithoutInitializing, label);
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

  using Key = std::tuple<std::type_index, std::size_t, std::size_t>;  ///< View, columns, rows
  struct Block {
    std::any view;
    bool (*is_idle)(const std::any& view);
    std::size_t bytes;
  };

  const Block* find_idle(const Key& wanted, std::size_t row_bytes) const;
  std::size_t rows_to_allocate(const Key& wanted, std::size_t row_bytes) const;

  std::multimap<Key, Block> blocks_;
  std::size_t bytes_ = 0;
};

/// It is emptied when Kokkos ends.
Pool& device_pool();

/// See Pool::take. On a CPU the array is new, and has just the rows asked for.
template <class View>
View allocate_rows(const std::string& label, std::size_t rows, std::size_t columns = 1) {
  if (rows == 0) {
    return View(nullptr,
                typename View::array_layout(0, View::rank == 2 ? columns : KOKKOS_INVALID_INDEX));
  }
  if constexpr (kDeviceIsHost) {
    return Pool::allocate<View>(label, rows, columns);
  } else {
    return device_pool().take<View>(label, rows, columns);
  }
}

}  // namespace strata
