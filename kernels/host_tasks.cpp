#include "kernels/host_tasks.hpp"

#include <algorithm>
#include <exception>
#include <mutex>
#include <thread>

#include "kernels/backend.hpp"

namespace strata {
namespace {

using Host = Kokkos::DefaultHostExecutionSpace;

const std::thread::id kMainThread = std::this_thread::get_id();
bool tasks_are_running = false;  // only the main thread uses it

/// Kokkos takes kernels from one thread, and one at a time.
bool may_launch() {
  return std::this_thread::get_id() == kMainThread && !tasks_are_running &&
         Kokkos::is_initialized();
}

}  // namespace

int TaskSize::tasks() const {
  if (!is_shared() || !may_launch()) return 1;
  return static_cast<int>(std::min<std::size_t>(size / least, Host().concurrency()));
}

void run_host_tasks(const char* label, int count, const std::function<void(int)>& task) {
  if (!may_launch() || !is_worth_a_launch(count, Host().concurrency())) {
    for (int n = 0; n < count; ++n) task(n);
    return;
  }
  std::exception_ptr failure;
  std::mutex guard;
  const auto attempt = [&](int n) {
    try {
      task(n);
    } catch (...) {
      const std::lock_guard lock(guard);
      failure = std::current_exception();
    }
  };
  const Host host;
  using Policy =
      Kokkos::RangePolicy<Host, Kokkos::Schedule<Kokkos::Dynamic>, Kokkos::IndexType<int>>;
  tasks_are_running = true;
  Kokkos::parallel_for(label, Policy(host, 0, count, Kokkos::ChunkSize(1)), attempt);
  host.fence();
  tasks_are_running = false;
  if (failure) std::rethrow_exception(failure);
}

}  // namespace strata
