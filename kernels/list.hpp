// Lists in device memory.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "kernels/pool.hpp"

namespace strata {

template <class T>
using List = Kokkos::View<const T*, DeviceMemory>;

template <class View>
STRATA_INLINE int length_of(const View& view) {
  return view.extent_int(0);
}

/// The same contiguous array, for as long as something else keeps it. Its copies count no
/// references, which would be much of the time of a kernel on a small level.
template <class View>
View borrowed(const View& view) {
  return View(view.data(), view.layout());
}

/// It is not initialised.
template <class T, class Memory = DeviceMemory>
Kokkos::View<T*, Memory> allocate_list(std::string_view label, std::size_t size) {
  if (size == 0) return {};
  auto list = allocate_rows<Kokkos::View<T*, Memory>>(label, size);
  if (list.extent(0) == size) return list;
  return {list, std::pair<std::size_t, std::size_t>(0, size)};
}

/// Queues a copy, and seldom waits for the device. The host's bytes may change once it returns.
void copy_to_device(void* to, const void* from, std::size_t bytes);

template <class T>
List<T> upload(std::string_view label, const std::vector<T>& items) {
  const auto list = allocate_list<T>(label, items.size());
  copy_to_device(list.data(), items.data(), items.size() * sizeof(T));
  return list;
}

}  // namespace strata
