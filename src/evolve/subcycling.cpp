#include "src/evolve/subcycling.hpp"

#include "src/parallel/errors.hpp"

namespace strata {
namespace {

StepContext make_context(const Mesh& mesh, const System& system, const StepOptions& options,
                         Timers& timers, bool is_adaptive) {
  const Execution execution = options.execution.resolved();
  const bool has_side =
      execution.kernels == Traversal::kTiled && execution.overlap && mesh.comm().size() > 1;
  const bool is_plain = has_plain_sides(mesh.level(0).domain, system, options.forcing);
  return {mesh,
          system,
          options.forcing,
          is_plain,
          Network(mesh.comm(), execution.overlap, execution.buffers == Buffers::kHost,
                  saves_launches(execution.kernels)),
          Sweeper(mesh, system, execution.kernels, is_plain),
          BoundaryAndSourceTotals(system.field_count()),
          StepControl(mesh.level_count(), options.cfl),
          timers,
          steps_keep_start(mesh.level_count() > 1, mesh.dimensions(), options.positivity_fallback,
                           mesh.comm().size(), is_adaptive),
          has_side ? std::make_unique<SideInstance>() : nullptr};
}

}  // namespace

Subcycling::Subcycling(const Mesh& mesh, const System& system, const StepOptions& options,
                       Timers& timers, const Adaptation* adaptation)
    : context_(make_context(mesh, system, options, timers, adaptation != nullptr)),
      hierarchy_(context_, adaptation != nullptr),
      courant_reduction_(context_),
      recovery_(context_, hierarchy_, options.positivity_fallback, adaptation),
      range_keeper_(context_, hierarchy_),
      regridder_(context_, hierarchy_, adaptation, options.cfl) {}

void Subcycling::step(double stop_time) {
  context_.control.begin_global_step(stop_time);
  // The first mesh was made for the initial state, so the first step needs no regrid.
  if (context_.control.clock().steps > 0) {
    if (const std::optional<int> base = regridder_.base_due(0)) regrid_between_steps(*base);
  }
  if (may_change_inflow()) limit_step_by_inflow(context_.control.times_ahead());
  if (context_.system.takes_signal_speed()) context_.control.hold_inverse_dt();
  // Recovery runs this again, from the same start, if a try leaves a leaf unphysical.
  recovery_.take_global_step([this] {
    step_level(0);
    // This checks the step's last stages, and limits the next step.
    begin_courant_reduction();
    await_time_step_or_retry();
  });
  context_.control.end_global_step();
  solve_for_potential();
  range_keeper_.repair_strays();
  if (may_change_inflow()) stop_on_bad_inflow();
}

void Subcycling::adopt_inflow() {
  if (!context_.forcing.inflow) return;
  for (int l = 0; l < context_.mesh.level_count(); ++l)
    hierarchy_.level(l).stages.set_start_time(context_.control.finest_time());
  stop_on_bad_inflow();
  limit_step_by_inflow({});
}

bool Subcycling::may_change_inflow() const {
  return context_.forcing.inflow && (context_.forcing.inflow_varies_at || regridder_.is_adaptive());
}

void Subcycling::limit_step_by_inflow(const std::vector<double>& times) {
  const auto occasion = context_.mesh.comm().count_as(Purpose::kTimeStep);
  context_.timers.time(Region::kTimeStep, [&] {
    double largest = 0;
    for (int l = 0; l < context_.mesh.level_count(); ++l)
      largest = std::max(largest, hierarchy_.level(l).stages.sides().inverse_dt_of_inflow(times));
    context_.control.set_inverse_dt_of_inflow(context_.mesh.comm().max(largest));
  });
}

void Subcycling::stop_on_bad_inflow() {
  const auto occasion = context_.mesh.comm().count_as(Purpose::kRecovery);
  if (const std::optional<std::string> complaint =
          context_.mesh.comm().first_of(context_.complaint))
    throw RunError(*complaint);
}

/// One step of level l, with two steps of the next finer level inside it.
void Subcycling::step_level(int l) {
  if (hierarchy_.link_to_finer(l) == nullptr) {
    step_finest_level(l);
  } else {
    step_coarse_level(l);
  }
}

/// The finest level chooses its own time step.
void Subcycling::step_finest_level(int l) {
  SteppedLevel& level = hierarchy_.level(l);
  prepare_first_stage(l);
  // The reduction, if there is one, began after this level's previous step.
  const HeadStart head_start =
      courant_reduction_.has_arrived() ? HeadStart{} : level.schedule.sweep_ahead_of_time_step();
  await_time_step_or_retry();
  const double dt = context_.control.take_finest_step();

  level.schedule.first_stage(dt, head_start);
  check_first_stage(l, dt);
  if (SelfGravity* gravity = hierarchy_.gravity()) gravity->look_ahead(dt);
  prepare_second_stage(l, dt);
  level.schedule.second_stage(dt, {});
  finish_step(l, dt);
}

/// A coarse level lets the finer one go first, and its own step is the sum of those two. So both of
/// its stages can use the finer level's fluxes, and nothing has to be corrected afterwards.
void Subcycling::step_coarse_level(int l) {
  SteppedLevel& level = hierarchy_.level(l);
  Coupling& finer = *hierarchy_.link_to_finer(l);

  // The finer level's Exterior follows from this level's state and rate.
  finer.send_parent_state();
  prepare_first_stage(l);
  level.schedule.find_rate();
  finer.send_parent_rate();

  step_level(l + 1);
  begin_courant_reduction();
  regrid_within_step(l + 1);
  if (SelfGravity* gravity = hierarchy_.gravity(); gravity != nullptr && gravity->is_due(l + 1))
    gravity->solve(l + 1);
  step_level(l + 1);
  const double dt = finer.elapsed();
  finer.begin_fine_fluxes();
  finer.begin_restriction();

  // `predicted` shares its memory with `rate`. This writes only Exterior cells, which have no rate.
  prepare_second_stage(l, dt);
  // A check may still change the first stage, so the second starts early only if none will come.
  const HeadStart head_start =
      level.schedule.first_stage_from_rate(dt, finer, recovery_.defers_checks());
  check_first_stage(l, dt);
  level.schedule.second_stage(dt, head_start);
  finish_step(l, dt);
  finer.finish_restriction();
}

// Before each stage, a level learns the time of the array that the stage reads, and that array's
// coarse/fine cells are interpolated. Level 0 has none.

void Subcycling::prepare_first_stage(int l) {
  SteppedLevel& level = hierarchy_.level(l);
  level.stages.set_start_time(context_.control.finest_time());
  if (Coupling* coarser = hierarchy_.link_to_coarser(l))
    coarser->prolong_into(level.fields.state, 0);
}

void Subcycling::prepare_second_stage(int l, double dt) {
  SteppedLevel& level = hierarchy_.level(l);
  level.stages.set_end_time(context_.control.finest_time());
  if (Coupling* coarser = hierarchy_.link_to_coarser(l))
    coarser->prolong_into(level.fields.predicted, dt);
}

void Subcycling::check_first_stage(int l, double dt) {
  if (!recovery_.defers_checks()) recovery_.check_stage(l, Stage::kPredict, dt);
}

/// Checks the second stage, whose cells also give the level's next time step, and accepts it.
void Subcycling::finish_step(int l, double dt) {
  SteppedLevel& level = hierarchy_.level(l);
  context_.control.note_step(l, dt, level.geometry.census.leaves);
  if (recovery_.defers_checks()) {
    record_step(l, dt);
    courant_reduction_.note_report();
    level.schedule.finish_second_stage();
  } else {
    level.schedule.finish_second_stage();
    context_.control.set_inverse_dt(l, recovery_.check_stage(l, Stage::kCorrect, dt));
    record_step(l, dt);
  }
  level.fields.accept_step();
}

/// Keeps what a level's step leaves for others: its limit on the time step, for the next
/// begin_courant_reduction(), and its fluxes through the boundary and towards the coarser level.
void Subcycling::record_step(int l, double dt) {
  const SteppedLevel& level = hierarchy_.level(l);
  Coupling* coarser = hierarchy_.link_to_coarser(l);
  const auto limit = recovery_.defers_checks() ? level.courant.report() : Job<ReportInverseDt>{};
  const auto boundary = level.stages.record_boundary_fluxes(dt);
  const auto outer = coarser != nullptr ? coarser->record_fine_step(dt) : Job<AverageFluxes>{};
  Timers& timers = context_.timers;
  if (context_.saves_launches()) {
    timers.time(Region::kBudget,
                [&] { launch(merged("strata::record_step", boundary, outer, limit)); });
  } else {
    const auto launch_alone = [&](Region region, const auto& job) {
      if (job.count > 0) timers.time(region, [&] { launch(job); });
    };
    launch_alone(Region::kTimeStep, limit);
    launch_alone(Region::kBudget, boundary);
    launch_alone(Region::kFineFluxes, outer);
  }
}

/// Between global steps.
void Subcycling::solve_for_potential() {
  if (SelfGravity* gravity = hierarchy_.gravity()) gravity->solve(0);
}

bool Subcycling::regrid_between_steps(int base) {
  const bool changed = regridder_.regrid(base, 0);
  if (changed) solve_for_potential();
  return changed;
}

/// Comes between the two steps of level `coarsest`.
void Subcycling::regrid_within_step(int coarsest) {
  const std::optional<int> base = regridder_.base_due(coarsest);
  if (!base) return;
  await_time_step_or_retry();  // so that no unphysical cell is tagged
  recovery_.before_regrid();
  regridder_.regrid(*base, coarsest);
  recovery_.after_regrid();
}

// While checks are deferred, each rank knows only its own cells' limits on the time step. One
// reduction for all levels then precedes each step of the finest, and brings the checks' news too.

void Subcycling::begin_courant_reduction() {
  if (!recovery_.defers_checks()) return;
  courant_reduction_.begin([this](int l) { return hierarchy_.level(l).courant.newest(); });
}

/// Abandons the try if the reduction says that a leaf is unphysical.
void Subcycling::await_time_step_or_retry() {
  recovery_.check_deferred(courant_reduction_.finish());
}

}  // namespace strata
