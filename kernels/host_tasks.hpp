// Sharing the host's own work, such as building a mesh and its lists, among the host's threads.
// It does without Kokkos's headers.
#pragma once

#include <cstddef>
#include <functional>

namespace strata {

/// Work of `size` units is shared only if each task can have `least` of them.
struct TaskSize {
  std::size_t size, least;

  bool is_shared() const { return size >= 2 * least; }
  /// Into how many equal tasks to cut it: at most one for each thread.
  int tasks() const;
};

/// Calls task(n) for 0 <= n < count, in any order, as a Kokkos kernel on the host. A task may
/// neither make a View nor launch a kernel, but may call this function, which is then a plain loop.
/// One of the exceptions that tasks throw is thrown again.
void run_host_tasks(const char* label, int count, const std::function<void(int)>& task);

/// The same if the work is enough to share, and otherwise a plain loop.
template <class Task>
void for_each_task(const char* label, int count, TaskSize work, const Task& task) {
  if (work.is_shared()) return run_host_tasks(label, count, std::cref(task));
  for (int n = 0; n < count; ++n) task(n);
}

}  // namespace strata
