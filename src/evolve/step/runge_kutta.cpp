#include "src/evolve/step/runge_kutta.hpp"

#include "src/mesh/index_lists.hpp"

namespace strata {

RungeKutta::RungeKutta(StepContext& context, const Level& level, LevelFields& fields,
                       MaxInverseDt max_inverse_dt)
    : context_(context),
      level_(level),
      fields_(fields),
      max_inverse_dt_(std::move(max_inverse_dt)),
      inverse_widths_(inverse_widths_of(level.domain)),
      sides_(context, level),
      problem_source_(context, level) {
  if (problem_source_) unheeded_ = make_max_inverse_dt();
  if (context.forcing.gravity) gravity_ = std::make_unique<GravitySource>(context, level, fields);
  list_leaves();
}

void RungeKutta::list_leaves() {
  if (context_.system.has_source()) leaves_ = list_spans(level_.leaves, level_.storage);
  placed_leaves_ = problem_source_.list(level_.leaves);
  if (gravity_) gravity_->list_leaves();
}

SweptCells RungeKutta::plan(const CellSet& cells) const {
  const bool is_kicked = gravity_ && &level_ == &context_.mesh.finest();
  return {context_.sweeper.plan(level_, cells), problem_source_.list(cells),
          is_kicked ? gravity_->list(cells) : Spans()};
}

SweepTask RungeKutta::task(Stage stage, double dt) const {
  assert(stage == Stage::kRate || dt > 0);
  SweepTask task{};
  task.dimensions = level_.domain.dimensions;
  task.inverse_widths = inverse_widths_;
  task.stage = stage;
  task.dt = dt;
  task.signal_speed =
      context_.control.held_inverse_dt() * (1 << level_.number) / inverse_widths_.largest();
  task.start = borrowed(fields_.state);
  task.max_inverse_dt = borrowed(max_inverse_dt_);
  if (stage == Stage::kCorrect) {
    task.input = borrowed(fields_.predicted);
    task.output = borrowed(fields_.corrected);
    if (gravity_) task.start = task.output;  // see begin_second_stage()
    task.flux_registers = borrowed(fields_.second_fluxes);
    task.imposed_fluxes = borrowed(fields_.fine_fluxes);
    task.imposed_slots = face_count(level_.faces.inner);
  } else {
    task.input = borrowed(fields_.state);
    task.output = borrowed(stage == Stage::kRate ? fields_.rate : fields_.predicted);
    task.flux_registers = borrowed(fields_.first_fluxes);
  }
  return task;
}

void RungeKutta::sweep(const SweptCells& cells, const SweepTask& task,
                       const Device& instance) const {
  assert(length_of(task.flux_registers) >= level_.faces.slot_count());
  context_.timers.time(Region::kSweep, [&] {
    if (!problem_source_) return context_.sweeper.sweep(cells.plan, task, instance);
    SweepTask unfinished = task;
    unfinished.max_inverse_dt = unheeded_;
    context_.sweeper.sweep(cells.plan, unfinished, instance);
    problem_source_.apply(SourceJob::kCompleteStage, cells.for_problem_source, task,
                          time_of(task.stage), instance);
  });
  if (gravity_ && task.stage == Stage::kPredict)
    gravity_->kick_predicted(cells.for_gravity, task.dt, instance);
}

void RungeKutta::predict_from_rate(const RatedLeaves& leaves, double dt,
                                   const Spans& covered) const {
  if (length_of(leaves.all) + length_of(covered) == 0) return;
  const SystemKernels& kernels = context_.kernels();
  const Field state = borrowed(fields_.state);
  const Field rate = borrowed(fields_.rate);
  const Field predicted = borrowed(fields_.predicted);
  Job<ImposeFineFluxes> impose{
      "strata::impose_fine_fluxes",
      length_of(leaves.beside_finer_level),
      {borrowed(leaves.beside_finer_level), inverse_widths_, borrowed(fields_.first_fluxes),
       borrowed(fields_.fine_fluxes), rate}};
  context_.timers.time(Region::kCoarseStep, [&] {
    if (!context_.saves_launches() || length_of(covered) == 0) launch(std::exchange(impose, {}));
    kernels.predict_covered(covered, dt, state, rate, predicted, impose);
    kernels.predict_leaves(leaves.all, dt, state, rate, predicted, borrowed(max_inverse_dt_));
  });
}

void RungeKutta::record_sources(Stage stage, double dt) const {
  if (length_of(leaves_) == 0 && !problem_source_) return;
  const SweepTask taken = task(stage, dt);
  context_.timers.time(Region::kBudget, [&] {
    context_.kernels().add_sources(leaves_, 0.5 * dt * level_.domain.cell_volume(), taken.input,
                                   context_.totals);
    problem_source_.apply(SourceJob::kAddToTotals, placed_leaves_, taken, time_of(stage));
  });
}

BoundarySlots RungeKutta::boundary_slots() const {
  BoundarySlots slots{};
  for (int face = 0; face < 6; ++face) slots.first[face] = level_.faces.boundary()[face].first();
  slots.first[6] = level_.faces.slot_count();
  return slots;
}

}  // namespace strata
