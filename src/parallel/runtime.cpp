#include "src/parallel/runtime.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <thread>

#include "kernels/backend.hpp"
#include "kernels/backend/host_threads.hpp"
#include "src/parallel/errors.hpp"
#include "src/parallel/gpu_sharing.hpp"

namespace strata {
namespace {

// Measured once, since the driver does not count as free what an earlier run left in the pool.
double device_memory_share = HUGE_VAL;

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

bool has_launcher() {
  return is_set("OMPI_COMM_WORLD_RANK") || is_set("PMIX_RANK") || is_set("PMI_RANK");
}

/// Spares a process that no launcher started what Open MPI 4 keeps for ranks that it might spawn.
void stand_alone() {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);  // no daemon
  // All such processes would share one temporary folder, which any that ends removes, even under
  // one that is starting. A step of Slurm's may have several ranks, which do need theirs.
  if (!is_set("SLURM_STEP_ID")) setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
}

// With no handler to unwind to, no destructor waits for a rank that is not coming.
[[noreturn]] void abort_job() {
  try {
    if (const std::exception_ptr error = std::current_exception()) std::rethrow_exception(error);
  } catch (const std::bad_alloc&) {
    fmt::print(stderr, "strata: error: out of memory\n");
  } catch (const std::exception& error) {
    const char* advice =
        "out of GPU memory: use a smaller mesh or more GPUs, or set STRATA_MEMORY_PER_RANK below "
        "the bytes that a rank has, so that an adaptive run stops in time for a checkpoint\n";
    const bool is_full = !kDeviceIsHost && says_memory_is_full(error.what(), DeviceMemory::name());
    fmt::print(stderr, "strata: error: {}{}\n", is_full ? advice : "", error.what());
  }
  // MPICH's launcher drops what it has not yet read when it learns of an abort.
  std::this_thread::sleep_for(std::chrono::milliseconds(250));
  MPI_Abort(MPI_COMM_WORLD, 1);
  std::_Exit(1);
}

/// How many cores a node's ranks may use between them.
int cores_of(const Communicator& node) {
  cpu_set_t allowed = allowed_cores();
  MPI_Allreduce(MPI_IN_PLACE, &allowed, sizeof allowed, MPI_BYTE, MPI_BOR, node.handle());
  return CPU_COUNT(&allowed);
}

/// Collective. This rank's share of its node's cores.
int share_cores(const Communicator& node) {
  // A launcher that binds ranks gives each its own cores. One that does not gives each all of them.
  const cpu_set_t allowed = allowed_cores();
  const int mine = std::max(CPU_COUNT(&allowed), 1);
  const std::int64_t claimed = node.sum(std::int64_t{mine});
  const std::int64_t cores = cores_of(node);
  return static_cast<int>(std::max<std::int64_t>(mine * cores / claimed, 1));
}

/// Unless the user chose, deals the GPUs that a rank can see out to its node's ranks in turn.
void choose_gpu(const Communicator& world, const Communicator& node,
                std::vector<std::string>& flags) {
  const int gpus = gpu_count();
  if (world.any(gpus == 0)) {
    throw RunError(
        fmt::format("this build runs on {0} GPUs, and found none (or no {0} driver) on at "
                    "least one node; the release preset runs on CPUs",
                    kGpuKind));
  }
  std::vector<int> listed;
  world.fail_together<InputError>(
      [&] { listed = listed_gpus(std::getenv("KOKKOS_VISIBLE_DEVICES"), gpus); });
  const auto picks_one = [](const std::string& flag) {
    return flag.find("device") != std::string::npos;
  };
  if (std::any_of(flags.begin(), flags.end(), picks_one) || is_set("KOKKOS_DEVICE_ID") ||
      is_set("KOKKOS_MAP_DEVICE_ID_BY")) {
    return;
  }
  // From 3.7, Kokkos reads the list too, and takes a place in it.
  const int place = node.rank() % static_cast<int>(listed.size());
  flags.push_back(
      fmt::format("--kokkos-device-id={}", KOKKOS_VERSION < 30700 ? listed[place] : place));
}

/// Gives the thread flag the spelling that this version of Kokkos knows, and checks its value,
/// since some versions abort on a bad one.
void normalise_thread_flag(std::string& flag) {
  const std::size_t equals = std::min(flag.find('='), flag.size());
  const std::string name = flag.substr(0, equals);
  if (name != "--kokkos-threads" && name != "--kokkos-num-threads") return;
  const std::string count = flag.substr(std::min(equals + 1, flag.size()));
  if (count.empty() || count.size() > 4 || count.front() == '0' ||
      count.find_first_not_of("0123456789") != std::string::npos) {
    throw InputError(fmt::format("{0} needs a count from 1 to 9999, as in {0}=4", name));
  }
  flag = kThreadsFlag + count;
}

}  // namespace

Runtime::Runtime(int& argc, char**& argv)
    : interactive_(isatty(STDOUT_FILENO) != 0 && !has_launcher()) {
  if (!has_launcher()) stand_alone();
  // This module guards each file with a semaphore that every job on the node shares by the file's
  // name. One that another user or a killed job holds would fail or hang a checkpoint.
  setenv("OMPI_MCA_sharedfp", "^sm", 0);
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  std::set_terminate(abort_job);
  world_.emplace(MPI_COMM_WORLD);
}

Runtime::~Runtime() {
  if (Kokkos::is_initialized()) Kokkos::finalize();
  world_.reset();
  MPI_Finalize();
}

void Runtime::start_kokkos(std::vector<std::string> flags) const {
  const Communicator node = world().node();
  for (std::string& flag : flags) normalise_thread_flag(flag);
  set_default_thread_count(share_cores(node), flags);
  if (!kDeviceIsHost) choose_gpu(world(), node, flags);
  std::string program = "strata";
  // Kokkos would give its advice on binding once for each rank.
  flags.emplace_back("--kokkos-disable-warnings");
  std::vector<char*> arguments{program.data()};
  for (std::string& flag : flags) arguments.push_back(flag.data());
  int count = static_cast<int>(arguments.size());
  arguments.push_back(nullptr);
  world().fail_together<InputError>([&] {
    try {
      Kokkos::initialize(count, arguments.data());
    } catch (const std::runtime_error& error) {
      const std::string message = error.what();
      throw InputError("Kokkos could not start: " + message.substr(0, message.find('\n')));
    }
    // Kokkos removes the flags that it knows.
    if (count > 1) {
      throw InputError(fmt::format("Kokkos does not know {}; see --kokkos-help", arguments[1]));
    }
  });
  device_memory_share = share_device_memory(world(), node);
}

double device_bytes_for_this_rank() { return device_memory_share; }

bool is_oversubscribed(const Communicator& comm) {
  const Communicator node = comm.node();
  const int threads = node.sum(thread_count());
  return comm.any(threads > cores_of(node));
}

BackendFacts backend_facts() {
  return {Device::name(),
          fmt::format("{}.{}.{}", KOKKOS_VERSION / 10000, KOKKOS_VERSION / 100 % 100,
                      KOKKOS_VERSION % 100),
          kLanes};
}

int thread_count() { return Kokkos::DefaultHostExecutionSpace().concurrency(); }

}  // namespace strata
