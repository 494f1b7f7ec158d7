// How many collective calls a rank has made, and what for.
#pragma once

#include <array>
#include <cstdint>
#include <utility>

namespace strata {

enum class Purpose {
  kOther,
  kTimeStep,   ///< the limit on the time step, which also tells of unphysical cells
  kRegrid,     ///< agreeing on the new levels' cells, and counting them
  kRoutes,     ///< finding who sends which cells to whom
  kPartition,  ///< sharing a level out among the ranks
  kRecovery,   ///< repairs of unphysical cells and of tracers
  kGravity,    ///< the residuals and moments of self-gravity, and the totals of its sources
};

inline constexpr std::array kPurposeNames = {"other",     "time_step", "regrid", "routes",
                                             "partition", "recovery",  "gravity"};

class CollectiveCounts {
 public:
  struct Count {
    std::int64_t calls = 0;
    std::int64_t occasions = 0;  ///< on which the purpose was taken up
  };

  /// While it lives, calls count towards its purpose, and towards none around it.
  class [[nodiscard]] Occasion {
   public:
    Occasion(CollectiveCounts& counts, Purpose purpose)
        : counts_(counts), outer_(std::exchange(counts.purpose_, purpose)) {
      if (purpose != outer_) ++counts.current().occasions;
    }
    Occasion(const Occasion&) = delete;
    Occasion& operator=(const Occasion&) = delete;
    ~Occasion() { counts_.purpose_ = outer_; }

   private:
    CollectiveCounts& counts_;
    Purpose outer_;
  };

  void add_call() { ++current().calls; }
  void forget() { counts_ = {}; }
  const Count& of(Purpose purpose) const { return counts_[static_cast<std::size_t>(purpose)]; }

 private:
  Count& current() { return counts_[static_cast<std::size_t>(purpose_)]; }

  std::array<Count, kPurposeNames.size()> counts_{};
  Purpose purpose_ = Purpose::kOther;
};

}  // namespace strata
