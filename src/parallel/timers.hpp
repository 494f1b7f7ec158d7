// Wall time by region. Regions also appear in Kokkos Tools.
#pragma once

#include <array>
#include <chrono>
#include <string>
#include <vector>

#include "src/parallel/communicator.hpp"

namespace strata {

enum class Region {
  kSetup,
  kInitialState,
  kOutput,
  kSweep,
  kCoarseStep,
  kBoundaries,
  kGhosts,
  kProlongation,
  kRestriction,
  kFineFluxes,
  kTimeStep,
  kBudget,
  kFallback,
  kTag,
  kRegrid,
  kMigrate,
  kGravity,
  kGravitySource,
  kWalls = kBoundaries,  ///< its released name
};

inline constexpr std::array kRegionNames = {
    "setup",    "initial_state", "output",      "sweep",       "coarse_step", "walls",
    "ghosts",   "prolongation",  "restriction", "fine_fluxes", "time_step",   "budget",
    "fallback", "tag",           "regrid",      "migrate",     "gravity",     "gravity_source"};

/// This region and those after it are the parts of a step.
inline constexpr auto kFirstStepRegion = static_cast<std::size_t>(Region::kSweep);

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// A value over the ranks.
struct Spread {
  double min, mean, max;
};

/// Collective.
inline Spread spread_of(const Communicator& comm, double mine) {
  return {comm.min(mine), comm.sum(mine) / comm.size(), comm.max(mine)};
}

struct RegionTime : Spread {
  std::string name;
};

class Timers {
 public:
  /// Does the work, and charges its time to a region and to no region around it.
  template <class Work>
  decltype(auto) time(Region region, const Work& work) {
    const Scope scope(*this, region);
    return work();
  }

  /// The same, but regions inside it are charged nothing.
  template <class Work>
  decltype(auto) time_whole(Region region, const Work& work) {
    const Scope scope(*this, region, true);
    return work();
  }

  /// Zeroes the parts of a step.
  void forget_steps();

  /// Collective. In the order of Region.
  std::vector<RegionTime> summary(const Communicator& comm) const;

 private:
  class Scope {
   public:
    Scope(Timers& timers, Region region, bool whole = false);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    Timers& timers_;
    std::size_t region_;
    double charged_before_;
    bool within_whole_;
    bool has_tool_;
    Stopwatch watch_;
  };

  std::array<double, kRegionNames.size()> seconds_{};
  double charged_ = 0;  ///< to any region, ever
  bool timing_whole_ = false;
};

}  // namespace strata
