#include "miniapp/setup/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <fstream>
#include <numeric>

#include "kernels/gpu_devices.hpp"
#include "src/mesh/mesh_plan.hpp"
#include "src/parallel/errors.hpp"
#include "src/parallel/runtime.hpp"

namespace strata {
namespace {

constexpr double kGiB = 1 << 30;

/// The cells that each level stores: its largest refinement, with a box's share of halo.
std::vector<double> stored_cells(const Settings& settings) {
  const Domain& domain = settings.domain;
  const int dimensions = domain.dimensions;
  double cells = 1;
  double halo = 0;
  for (int axis = 0; axis < dimensions; ++axis) {
    cells *= domain.cells[axis];
    halo += 4.0 / domain.cells[axis];
  }
  std::vector<double> stored(kMaxLevels);
  for (const auto& [level, shape] : settings.refinements) {
    const double children = std::ldexp(shape.estimate_cells(domain.refined(level - 1)), dimensions);
    stored[level] = std::max(stored[level], children);
  }
  for (int l = kMaxLevels - 2; l > 0; --l) {
    stored[l] = std::max(stored[l], std::ldexp(stored[l + 1], -dimensions));
  }
  stored[0] = cells * (1 + halo);
  return stored;
}

/// The least limit on this process's control group or any above it, in either version's layout.
double control_group_limit() {
  double limit = HUGE_VAL;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.rfind("0::", 0) == 0;
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    for (std::string group = line.substr(line.rfind(':') + 1) + "/"; !group.empty();) {
      group.erase(std::min(group.rfind('/'), group.size() - 1));
      std::ifstream file(unified ? "/sys/fs/cgroup" + group + "/memory.max"
                                 : "/sys/fs/cgroup/memory" + group + "/memory.limit_in_bytes");
      if (double bytes = 0; file >> bytes) limit = std::min(limit, bytes);
    }
  }
  return limit;
}

double bytes_for_this_rank(const Communicator& comm) {
  const double node =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  double bytes = std::min(node, control_group_limit()) / comm.node().size();
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
    }
  }
  return bytes;
}

/// Of all ranks together.
struct Estimate {
  double fields;  ///< on the device, with the workspace
  double rows;    ///< cell sets and lists
};

Estimate estimate_parts(const Settings& settings) {
  constexpr double kBytesPerRow = 400;
  const std::vector<double> stored = stored_cells(settings);
  const MemoryModel model = memory_model(settings, stored[1] > 0, 1);
  const double cells = std::accumulate(stored.begin(), stored.end(), 0.0);
  const double largest = *std::max_element(stored.begin(), stored.end());
  const double saved = model.keeps_start && !model.adaptive ? StageLoan(stored).cells_saved : 0;
  return {((model.keeps_start ? 3 : 2) * cells - saved) * model.state_bytes +
              model.workspace_bytes_per_cell * largest + model.gravity_bytes(stored),
          kBytesPerRow * settings.domain.cells[1] * settings.domain.cells[2]};
}

/// A `where` is tried at every cell within its shape, which for a fine level can take days.
void require_affordable_formulas(const Settings& settings, int ranks) {
  constexpr double kMostTriesForARank = 2e9;
  for (const auto& [level, shape] : settings.refinements) {
    const double tries = shape.grown(0).estimate_cells(settings.domain.refined(level - 1));
    if (!shape.has_condition() || tries <= kMostTriesForARank * ranks) continue;
    throw InputError(fmt::format(
        "the where of a mesh.refine for level {} would be tried at {:.3g} cells: put a shape = "
        "\"box\" or \"sphere\" beside it, to say where to look",
        level, tries));
  }
}

void refuse_if_short(const std::optional<std::string>& shortfall) {
  if (!shortfall) return;
  throw InputError(fmt::format("the mesh {}: use fewer mesh.cells, less refinement, or more {}",
                               *shortfall, kGpuBuild ? "GPUs" : "ranks"));
}

}  // namespace

double available_bytes(const Communicator& comm) {
  return comm.min(bytes_for_this_rank(comm)) * comm.size();
}

double estimate_bytes(const Settings& settings) {
  const Estimate estimate = estimate_parts(settings);
  return estimate.fields + estimate.rows;
}

MemoryModel memory_model(const Settings& settings, bool refined, int ranks) {
  const int dimensions = settings.domain.dimensions;
  const bool adaptive = settings.adapt.has_value();
  return {
      settings.system->state_bytes(),
      settings.execution.workspace_bytes_per_cell(*settings.system, dimensions),
      steps_keep_start(refined, dimensions, settings.hydro.positivity_fallback, ranks, adaptive),
      adaptive,
      ranks,
      settings.gravity ? dimensions : 0};
}

DeviceBudget device_budget(const Mesh& mesh, const Settings& settings) {
  const Communicator& comm = mesh.comm();
  return {memory_model(settings, mesh.level_count() > 1, comm.size()),
          comm.min(device_bytes_for_this_rank())};
}

void require_memory_to_plan(const Settings& settings, int ranks) {
  require_affordable_formulas(settings, 1);
  // The planner holds a few copies of each level's runs, and a record for each level and rank.
  constexpr double kCopies = 4;
  const int dimensions = settings.domain.dimensions;
  double needed = kCopies * sizeof(Run) * settings.domain.cells[1] * settings.domain.cells[2];
  int levels = 1;
  for (const auto& [level, shape] : settings.refinements) {
    needed += kCopies * sizeof(Run) *
              std::ldexp(shape.most_runs(settings.domain.refined(level - 1)), dimensions - 1);
    levels = std::max(levels, level + 1);
  }
  needed += static_cast<double>(sizeof(RankLoad)) * levels * ranks;
  const double available = available_bytes(Communicator(MPI_COMM_SELF));
  if (needed > available) {
    throw InputError(
        fmt::format("planning this mesh needs about {:.3g} GiB of memory, and this node has {:.3g} "
                    "GiB: use fewer mesh.cells or --ranks",
                    needed / kGiB, available / kGiB));
  }
}

void require_memory(const Communicator& comm, const Settings& settings) {
  require_affordable_formulas(settings, comm.size());
  const Estimate estimate = estimate_parts(settings);
  const DeviceBudget device{{}, comm.min(device_bytes_for_this_rank())};
  refuse_if_short(device.shortfall(estimate.fields / comm.size()));
  const double needed = estimate.rows + (kGpuBuild ? 0 : estimate.fields);
  const double available = available_bytes(comm);
  if (needed > available) {
    throw InputError(
        fmt::format("the mesh needs about {:.3g} GiB of memory, and this job has {:.3g} GiB: "
                    "use fewer mesh.cells, less refinement, or more nodes",
                    needed / kGiB, available / kGiB));
  }
  const std::vector<double> stored = stored_cells(settings);
  if (*std::max_element(stored.begin(), stored.end()) / comm.size() > 0.9 * INT_MAX) {
    throw InputError("a rank would hold about 2^31 cells of one level or more: use more ranks");
  }
}

void require_device_memory(const Mesh& mesh, const Settings& settings) {
  refuse_if_short(device_budget(mesh, settings).shortfall(mesh));
}

std::int64_t peak_resident_bytes() {
  // Linux carries ru_maxrss over from the process that started this one, but not VmHWM.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (std::int64_t kib = 0; word == "VmHWM:" && status >> kib) return kib * 1024;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return std::int64_t{usage.ru_maxrss} * 1024;
}

}  // namespace strata
