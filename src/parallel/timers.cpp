#include "src/parallel/timers.hpp"

#include <Kokkos_Core.hpp>
#include <algorithm>

namespace strata {

Timers::Scope::Scope(Timers& timers, Region region, bool whole)
    : timers_(timers),
      region_(static_cast<std::size_t>(region)),
      charged_before_(timers.charged_),
      within_whole_(timers.timing_whole_),
      has_tool_(Kokkos::Profiling::profileLibraryLoaded()) {
  timers.timing_whole_ |= whole;
  if (has_tool_) {
    Kokkos::Profiling::pushRegion(std::string("strata::") + kRegionNames[region_]);
  }
}

Timers::Scope::~Scope() {
  timers_.timing_whole_ = within_whole_;
  const double own = within_whole_ ? 0 : watch_.seconds() - (timers_.charged_ - charged_before_);
  timers_.seconds_[region_] += own;
  timers_.charged_ += own;
  if (has_tool_) Kokkos::Profiling::popRegion();
}

void Timers::forget_steps() { std::fill(seconds_.begin() + kFirstStepRegion, seconds_.end(), 0); }

std::vector<RegionTime> Timers::summary(const Communicator& comm) const {
  std::vector<RegionTime> regions;
  for (std::size_t r = 0; r < seconds_.size(); ++r) {
    regions.push_back({spread_of(comm, seconds_[r]), kRegionNames[r]});
  }
  return regions;
}

}  // namespace strata
