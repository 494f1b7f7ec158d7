#include "src/evolve/step/step_control.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "src/parallel/errors.hpp"

namespace strata {

StepControl::StepControl(int levels, double cfl) : cfl_(cfl), inverse_dts_(levels) {}

void StepControl::begin_global_step(double stop_time) {
  stop_time_ = stop_time;
  ticks_ = 0;
}

void StepControl::hold_inverse_dt() {
  held_inverse_dt_ = std::ldexp(finest_inverse_dt(inverse_dt_of_inflow_),
                                1 - static_cast<int>(inverse_dts_.size()));
}

bool StepControl::is_due(int level, int interval) const {
  return (((clock_.steps % interval) << level) + (ticks_ >> (kTickLevel - level))) % interval == 0;
}

double StepControl::finest_inverse_dt(double beside_leaves) const {
  double inverse_dt = std::max(beside_leaves, inverse_dt_of_gravity_) / 2;
  for (const double of_level : inverse_dts_) inverse_dt = std::max(2 * inverse_dt, of_level);
  return inverse_dt;
}

std::vector<double> StepControl::times_ahead() const {
  constexpr double kSamplesInARun = 256;
  const double allowed =
      std::ldexp(cfl_ / finest_inverse_dt(0), static_cast<int>(inverse_dts_.size()) - 1);
  const double ahead = std::min(allowed, stop_time_ - clock_.time);
  const int intervals =
      static_cast<int>(std::max(1.0, std::ceil(kSamplesInARun * ahead / stop_time_)));
  std::vector<double> times;
  for (int n = 0; n <= intervals; ++n) times.push_back(clock_.time + ahead * n / intervals);
  return times;
}

double StepControl::stable_finest_dt() const {
  return cfl_ / (1 << halvings_) /
         finest_inverse_dt(std::max(inverse_dt_of_inflow_, held_inverse_dt_));
}

double StepControl::expected_dt(int level) const {
  const int finest = static_cast<int>(inverse_dts_.size()) - 1;
  return std::min(std::ldexp(stable_finest_dt(), finest - level), stop_time_ - finest_time());
}

double StepControl::take_finest_step() {
  const double stable = stable_finest_dt();
  if (!(finest_time() + stable > finest_time())) {
    throw RunError(
        fmt::format("the time step fell to {:g} at t = {}, too small to advance the time", stable,
                    finest_time()));
  }
  const int ticks_a_step = 1 << (kTickLevel + 1 - inverse_dts_.size());
  assert(ticks_ < 1 << kTickLevel && "the global step is already complete");
  const int steps_left = ((1 << kTickLevel) - ticks_) / ticks_a_step;
  const double even_share = ((stop_time_ - clock_.time) - elapsed_) / steps_left;
  ticks_ += ticks_a_step;
  landing_ = even_share <= stable;
  const double dt = std::min(stable, even_share);
  elapsed_ += dt;
  return dt;
}

void StepControl::note_step(int level, double dt, std::int64_t leaves) {
  clock_.cell_updates += leaves;
  clock_.level_steps.resize(std::max<std::size_t>(clock_.level_steps.size(), level + 1));
  ++clock_.level_steps[level];
  clock_.max_cfl = std::max(clock_.max_cfl, dt * inverse_dts_[level]);
}

void StepControl::note_floor(std::int64_t cells, const std::vector<double>& added) {
  clock_.floored_cells += cells;
  clock_.added_by_floor.resize(added.size());
  for (std::size_t c = 0; c < added.size(); ++c) clock_.added_by_floor[c] += added[c];
}

void StepControl::end_global_step() {
  clock_.time = landing_ ? stop_time_ : std::min(finest_time(), stop_time_);
  clock_.dt = std::exchange(elapsed_, 0);
  halvings_ = 0;
  held_inverse_dt_ = 0;
  ++clock_.steps;
}

}  // namespace strata
