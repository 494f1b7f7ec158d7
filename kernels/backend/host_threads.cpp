#include "kernels/backend/host_threads.hpp"

#include <algorithm>
#include <cstdlib>

#include "kernels/backend.hpp"

#ifdef KOKKOS_ENABLE_OPENMP
#include <omp.h>
#endif

namespace strata {

cpu_set_t allowed_cores() {
  cpu_set_t allowed;
  CPU_ZERO(&allowed);
  sched_getaffinity(0, sizeof allowed, &allowed);
#ifdef KOKKOS_ENABLE_OPENMP
  // Binding narrows the main thread's mask to the first of the rank's places.
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> cores(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, cores.data());
    for (const int core : cores) CPU_SET(core, &allowed);
  }
#endif
  return allowed;
}

void set_default_thread_count([[maybe_unused]] int threads,
                              [[maybe_unused]] std::vector<std::string>& flags) {
#if defined(KOKKOS_ENABLE_OPENMP)
  if (std::getenv("OMP_NUM_THREADS") == nullptr) omp_set_num_threads(threads);
#elif defined(KOKKOS_ENABLE_THREADS)
  const auto gives_count = [](const std::string& flag) { return flag.rfind(kThreadsFlag, 0) == 0; };
  if (std::any_of(flags.begin(), flags.end(), gives_count) ||
      std::getenv("KOKKOS_NUM_THREADS") != nullptr) {
    return;
  }
  // This back end ignores OMP_NUM_THREADS, by which job scripts and strata-perf give the number.
  const char* variable = std::getenv("OMP_NUM_THREADS");
  const long asked = variable == nullptr ? 0 : std::strtol(variable, nullptr, 10);
  // Its idle threads keep their cores busy, and a GPU build has work for them only in regrids.
  if (!kDeviceIsHost) threads = 1;
  flags.push_back(kThreadsFlag + std::to_string(asked > 0 && asked <= 9999 ? asked : threads));
#endif
}

}  // namespace strata
