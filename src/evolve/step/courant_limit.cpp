#include "src/evolve/step/courant_limit.hpp"

#include "src/mesh/index_lists.hpp"

namespace strata {

CourantLimit::CourantLimit(StepContext& context, const Level& level)
    : context_(context),
      level_(level),
      problem_source_(context, level),
      on_device_(make_max_inverse_dt()),
      newest_(
          Kokkos::subview(allocate_list<double, PinnedMemory>("strata::newest_inverse_dt", 1), 0)),
      over_ranks_(context.mesh.comm(), 1),
      registration_(context.network, "time_step", level.number, over_ranks_) {
  list_leaves();
}

void CourantLimit::list_leaves() {
  leaves_ = list_spans(level_.visible_leaves(), level_.storage);
  placed_leaves_ = problem_source_.list(level_.leaves);
}

double CourantLimit::collect_on_all_ranks() {
  const auto collect = [&] {
    launch(report());
    context_.network.wait_for_device("strata::before_reading_inverse_dt");
    over_ranks_.values[0] = newest_();
    over_ranks_.start();
    over_ranks_.wait();
    return newest_() = over_ranks_.values[0];
  };
  // With nothing to wait for, reading the clock would take longer than the work.
  if (kDeviceIsHost && context_.mesh.comm().size() == 1) return collect();
  return context_.timers.time(Region::kTimeStep, collect);
}

void CourantLimit::measure(const Field& conserved) {
  context_.kernels().measure_inverse_dt(leaves_, inverse_widths_of(level_.domain), conserved,
                                        on_device_);
  if (!problem_source_) return;
  SweepTask task{};
  task.inverse_widths = inverse_widths_of(level_.domain);
  task.input = conserved;
  task.max_inverse_dt = on_device_;
  problem_source_.apply(SourceJob::kLimitStep, placed_leaves_, task,
                        context_.control.finest_time());
}

CourantReduction::CourantReduction(StepContext& context)
    : context_(context),
      over_ranks_(context.mesh.comm(), context.mesh.level_count()),
      registration_(context.network, "time_step", context.mesh.finest().number, over_ranks_) {}

// If messages have been sent since the last report, their wait has served for it too.
void CourantReduction::await_reports() {
  if (context_.network.device_waits() > waits_before_report_) return;
  context_.timers.time(Region::kTimeStep, [&] {
    context_.network.wait_for_device("strata::before_reading_inverse_dt");
  });
}

void CourantReduction::start() {
  context_.timers.time(Region::kTimeStep, [&] {
    over_ranks_.start();
    if (!context_.network.overlap) over_ranks_.wait();
  });
  is_under_way_ = true;
}

bool CourantReduction::finish() {
  if (!std::exchange(is_under_way_, false)) return true;
  context_.timers.time(Region::kTimeStep, [&] { over_ranks_.wait(); });
  assert(static_cast<int>(over_ranks_.values.size()) == context_.mesh.level_count());
  for (int l = 0; l < context_.mesh.level_count(); ++l) {
    if (over_ranks_.values[l] == kUnphysical) return false;
    context_.control.set_inverse_dt(l, over_ranks_.values[l]);
  }
  return true;
}

}  // namespace strata
