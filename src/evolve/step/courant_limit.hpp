// How the largest inverse time step gets from the cells to the step control. Its value kUnphysical
// also says that some cell is unphysical.
#pragma once

#include "src/evolve/step/ghosts.hpp"
#include "src/evolve/step/problem_source.hpp"

namespace strata {

/// One level's largest inverse time step.
class CourantLimit {
 public:
  CourantLimit(StepContext& context, const Level& level);

  /// Call it whenever the level's leaves have changed.
  void list_leaves();
  /// The proper and ghost leaves.
  const Spans& leaves() const { return leaves_; }

  /// What the level's kernels raise.
  const MaxInverseDt& on_device() const { return on_device_; }

  /// The job that takes the value from the device, and leaves zero there for the next stage.
  Job<ReportInverseDt> report() const {
    return {"strata::reset_gauge", 1, {borrowed(on_device_), borrowed(newest_)}};
  }
  /// Collective. Does that job, waits for it, and returns the largest value of all ranks.
  double collect_on_all_ranks();
  /// Raises the value to that of an array that no sweep wrote, and whose ghosts are up to date.
  void measure(const Field& conserved);

  /// What was last reported or collected. Wait for the device first.
  double newest() const { return newest_(); }

 private:
  StepContext& context_;
  const Level& level_;
  ProblemSource problem_source_;
  PlacedSpans placed_leaves_;
  Spans leaves_;
  MaxInverseDt on_device_;
  ReportedInverseDt newest_;
  Maximum over_ranks_;
  Registration registration_;
};

/// The maximum over ranks for all levels at once, which travels while other work is done.
class CourantReduction {
 public:
  explicit CourantReduction(StepContext& context);

  /// Call it once a level's CourantLimit::report() has been launched.
  void note_report() { waits_before_report_ = context_.network.device_waits(); }

  /// Collective. Waits for the reports, and takes this rank's inverse time step for each level.
  template <class OfLevel>
  void begin(const OfLevel& of_level) {
    assert(!is_under_way_);
    await_reports();
    over_ranks_.values.resize(context_.mesh.level_count());
    for (int l = 0; l < context_.mesh.level_count(); ++l) over_ranks_.values[l] = of_level(l);
    start();
  }

  /// Whether finish() would return at once.
  bool has_arrived() { return over_ranks_.poll(); }

  /// Waits for any reduction under way, and gives its results to the step control. Returns false if
  /// a leaf is unphysical.
  bool finish();

 private:
  void await_reports();
  void start();

  StepContext& context_;
  Maximum over_ranks_;
  Registration registration_;
  bool is_under_way_ = false;
  std::int64_t waits_before_report_ = 0;
};

}  // namespace strata
