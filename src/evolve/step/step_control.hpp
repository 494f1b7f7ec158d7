// The size of each step of the finest level, and the clock that the steps advance.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/scheme/fraction_range.hpp"

namespace strata {

/// Where a run stands between global steps.
struct Clock {
  double time = 0;
  std::int64_t steps = 0;                      ///< global steps since t = 0
  double max_cfl = 0;                          ///< the largest Courant number of any level's step
  std::int64_t fallback_cells = 0;             ///< cell updates that needed the positivity fallback
  double dt = 0;                               ///< the length of the last global step
  std::int64_t cell_updates = 0;               ///< full steps of leaves
  std::vector<std::int64_t> level_steps{};     ///< of each level that there has been
  std::vector<FractionRange> tracer_ranges{};  ///< at t = 0
  std::int64_t tracer_repairs = 0;       ///< the times that a tracer was returned to its range
  std::int64_t floored_cells = 0;        ///< stages of cells that ended on the equations' floor
  std::vector<double> added_by_floor{};  ///< to each own field's total; empty if there were none
};

class StepControl {
 public:
  StepControl(int levels, double cfl);

  const Clock& clock() const { return clock_; }
  void set_clock(const Clock& clock) { clock_ = clock; }

  /// Levels may come and go when a step of the next coarser level is about to begin.
  void set_level_count(int levels) { inverse_dts_.resize(levels); }

  /// Whether a level that is about to step would have taken a multiple of `interval` steps, had it
  /// always been there.
  bool is_due(int level, int interval) const;

  /// Takes the largest inverse time step of a level's newest state, over all ranks.
  void set_inverse_dt(int level, double inverse_dt) { inverse_dts_[level] = inverse_dt; }
  void set_signal(int level, double signal) { set_inverse_dt(level, signal); }  ///< released name

  /// The same for the states beyond inflow sides, in cells of level 0.
  void set_inverse_dt_of_inflow(double inverse_dt) { inverse_dt_of_inflow_ = inverse_dt; }
  /// The same for self-gravity.
  void set_inverse_dt_of_gravity(double inverse_dt) { inverse_dt_of_gravity_ = inverse_dt; }
  /// The times at which to sample an inflow, across the global step that the leaves would allow.
  std::vector<double> times_ahead() const;

  void begin_global_step(double stop_time);
  /// For equations that take a signal speed. No step in the rest of this global step will be longer
  /// than the present limits allow.
  void hold_inverse_dt();
  /// That of those limits, in cells of level 0. It is 0 if none is held.
  double held_inverse_dt() const { return held_inverse_dt_; }
  /// Halves the Courant factor until this global step ends, if it has not been halved too often.
  bool can_shorten() const { return halvings_ < kMaxHalvings; }
  void shorten() { ++halvings_; }
  /// Chooses the length of the finest level's next step, and counts it as taken. It heeds every
  /// level, and never passes the stop time. Throws RunError if it is too small to advance the time.
  double take_finest_step();
  /// How long a step that a level begins now will be, if the limits stay as they are.
  double expected_dt(int level) const;
  /// Notes a level's step, before set_inverse_dt() replaces that of the state from which it began.
  void note_step(int level, double dt, std::int64_t leaves);
  void note_fallback(std::int64_t cells) { clock_.fallback_cells += cells; }
  void note_floor(std::int64_t cells, const std::vector<double>& added);
  void note_tracer_repairs(int tracers) { clock_.tracer_repairs += tracers; }
  void end_global_step();

  /// The time that the finest level has reached, or is stepping to.
  double finest_time() const { return clock_.time + elapsed_; }

 private:
  static constexpr int kMaxHalvings = 12;
  static constexpr int kTickLevel = 30;

  /// In widths of the finest level's cells, of all levels and of this one in cells of level 0.
  double finest_inverse_dt(double beside_leaves) const;
  double stable_finest_dt() const;

  double cfl_;
  int halvings_ = 0;
  std::vector<double> inverse_dts_;  ///< by level
  double inverse_dt_of_inflow_ = 0, inverse_dt_of_gravity_ = 0, held_inverse_dt_ = 0;
  Clock clock_;
  double stop_time_ = 0;
  double elapsed_ = 0;    ///< in this global step
  int ticks_ = 0;         ///< of this global step that have passed, out of 2^kTickLevel
  bool landing_ = false;  ///< the last step was cut short for the stop time
};

}  // namespace strata
