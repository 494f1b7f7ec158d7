// A Kokkos tool that makes two separate runs of one case begin every sweep together, as two ranks
// must, but with no messages. STRATA_LOCK_STEP names a file of at least 8 zero bytes, which both
// runs share. mesh_study.py uses it.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

using Counter = std::atomic<std::uint64_t>;

[[noreturn]] void stop(const char* reason) {
  std::fprintf(stderr, "strata: error: lock step: %s\n", reason);
  std::_Exit(1);
}

Counter* map_arrivals() {
  const char* path = std::getenv("STRATA_LOCK_STEP");
  const int file = path == nullptr ? -1 : open(path, O_RDWR);
  if (file < 0 || lseek(file, 0, SEEK_END) < static_cast<off_t>(sizeof(Counter)))
    stop("STRATA_LOCK_STEP must name a file of 8 zero bytes");
  void* memory = mmap(nullptr, sizeof(Counter), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (memory == MAP_FAILED) stop("the file cannot be shared");
  close(file);
  return static_cast<Counter*>(memory);
}

}  // namespace

extern "C" void kokkosp_push_profile_region(const char* name) {
  if (std::strcmp(name, "strata::sweep") != 0) return;
  static Counter* const arrivals = map_arrivals();
  const std::uint64_t both_arrived = (arrivals->fetch_add(1) | 1) + 1;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (arrivals->load() < both_arrived) {
    if (std::chrono::steady_clock::now() > deadline) stop("the other run did not arrive");
  }
}
