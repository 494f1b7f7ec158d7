#include "src/evolve/recovery/recovery.hpp"

#include "src/evolve/recovery/breakdown.hpp"
#include "src/evolve/recovery/fallback.hpp"
#include "src/parallel/errors.hpp"
#include "src/parallel/global_sum.hpp"

namespace strata {
namespace {

/// Thrown on all ranks together, to abandon a try of the global step.
struct TryAgain : std::exception {};

}  // namespace

Recovery::Recovery(StepContext& context, Hierarchy& hierarchy, bool positivity_fallback,
                   const Adaptation* adaptation)
    : context_(context),
      hierarchy_(hierarchy),
      positivity_fallback_(positivity_fallback),
      adaptive_mesh_(adaptation != nullptr ? &adaptation->mesh : nullptr),
      undoes_steps_(adaptation != nullptr && adaptation->undoes_steps()),
      start_{context.control, {}, {}} {}

// Each failed try ends the deferring, guards more leaves or shortens the step, so the tries end.
void Recovery::take_global_step(const std::function<void()>& global_step) {
  const std::int64_t repairs_before = context_.control.clock().fallback_cells;
  const bool checks_are_costly = context_.mesh.comm().size() > 1 || context_.saves_launches();
  defers_checks_ = context_.keeps_start && checks_are_costly && !must_check_next_step_ &&
                   hierarchy_.gravity() == nullptr;
  for (;;) {
    save_start();
    try {
      global_step();
      break;
    } catch (const TryAgain&) {
      defers_checks_ = false;
      return_to_start();
    }
  }
  start_.states.clear();
  start_.mesh.reset();
  lift_guards();
  // A flow that needed a repair will likely need another, and a deferred try would be wasted.
  must_check_next_step_ = context_.control.clock().fallback_cells > repairs_before;
}

// Neither a regrid nor a step that keeps its start writes to the leaves of these states.
void Recovery::undo_if_mesh_too_large(const std::function<void()>& work) {
  if (!undoes_steps_) return work();
  Start before{context_.control, {}, context_.timers.time(Region::kRegrid, [&] {
                 return adaptive_mesh_->outline();
               })};
  for (int l = 0; l < context_.mesh.level_count(); ++l)
    before.states.push_back(hierarchy_.level(l).fields.state);
  SelfGravity* gravity = hierarchy_.gravity();
  const SelfGravity::Kept potentials = gravity != nullptr ? gravity->keep() : SelfGravity::Kept{};
  try {
    work();
  } catch (const MeshTooLarge&) {
    if (start_.states.empty()) context_.totals.save();  // no try has begun, and saved them
    start_ = std::move(before);
    guarded_leaves_.clear();
    return_to_start();
    if (gravity != nullptr) gravity->return_to(potentials);
    start_.states.clear();
    must_check_next_step_ = true;  // the rebuilt levels have no limits to defer with
    throw;
  }
}

void Recovery::save_start() {
  if (!context_.keeps_start) return;
  start_.control = context_.control;
  start_.mesh.reset();
  start_.states = hierarchy_.keep_states();
  context_.timers.time(Region::kBudget, [&] { context_.totals.save(); });
}

void Recovery::before_regrid() {
  assert(adaptive_mesh_ != nullptr);
  if (!context_.keeps_start || start_.mesh) return;
  start_.mesh = context_.timers.time(Region::kRegrid, [&] { return adaptive_mesh_->outline(); });
}

void Recovery::return_to_start() {
  assert(context_.keeps_start);
  const auto occasion = context_.mesh.comm().count_as(Purpose::kRecovery);
  context_.network.drain();
  if (start_.mesh) {
    context_.timers.time_whole(Region::kRegrid, [&] {
      adaptive_mesh_->restore(std::move(*start_.mesh));
      hierarchy_.rebuild();
      for (const Level& level : context_.mesh.levels()) {
        copy_cells(level.storage.end(), start_.states[level.number],
                   hierarchy_.level(level.number).fields.state);
      }
    });
  } else {
    for (int l = 0; l < context_.mesh.level_count(); ++l)
      hierarchy_.level(l).fields.return_to(start_.states[l]);
  }
  context_.totals.restore();
  context_.control = start_.control;
  if (SelfGravity* gravity = hierarchy_.gravity()) gravity->solve_afresh();
  place_guards();
}

void Recovery::check_deferred(bool all_physical) const {
  assert(all_physical || defers_checks_);
  if (!all_physical) throw TryAgain();
}

double Recovery::check_stage(int level, Stage stage, double dt) {
  assert(!defers_checks_ && stage != Stage::kRate);
  if (stage == Stage::kPredict) repaired_ = {};
  SteppedLevel& checked = hierarchy_.level(level);
  const double inverse_dt = checked.courant.collect_on_all_ranks();
  if (inverse_dt < kUnphysical && first_order_cells_.count(level) == 0) return inverse_dt;
  return context_.timers.time(Region::kFallback,
                              [&] { return repair(checked, checked.stages.task(stage, dt)); });
}

// Redoing a cell's faces changes its neighbours, which may fail in their turn. Each round adds
// cells or gives up, so the rounds end.
double Recovery::repair(SteppedLevel& level, const SweepTask& task) {
  const Communicator& comm = context_.mesh.comm();
  const auto occasion = comm.count_as(Purpose::kRecovery);
  if (!context_.sweeper.reads_boundary_cells()) level.stages.fill_boundary(task.input);
  // First-order fluxes keep a cell physical only if nothing else has accelerated it.
  if (level.stages.kick(task, -1)) level.ghosts.fill(task.output);
  FacesToRedo faces(level.geometry);
  const auto redo_faces_of = [&](const CellSet& cells) {
    context_.kernels().redo_faces(faces.next_round(cells), task);
    level.ghosts.fill(task.output);
    level.courant.measure(task.output);
    return level.courant.collect_on_all_ranks();
  };
  const auto guarded = first_order_cells_.find(level.geometry.number);
  double inverse_dt =
      guarded != first_order_cells_.end() ? redo_faces_of(guarded->second) : kUnphysical;
  CellSet floored;
  while (inverse_dt == kUnphysical) {
    const CellSet unphysical =
        find_unphysical(context_, level.geometry, level.courant.leaves(), task.output);
    if (!positivity_fallback_) stop_if_any(context_, level.geometry, unphysical, task.output);
    const CellSet stuck = unphysical & faces.redone();
    if (comm.any(!stuck.empty())) {
      if (!context_.system.has_floor()) escalate(level.geometry, stuck, task.output);
      const CellSet despite_floor = stuck & floored;
      if (comm.any(!despite_floor.empty())) escalate(level.geometry, despite_floor, task.output);
      put_on_floor(level.geometry, stuck & level.geometry.leaves, task);
      floored = floored | stuck;
    }
    inverse_dt = redo_faces_of(unphysical);
  }
  if (level.stages.kick(task, 1)) level.ghosts.fill(task.output);
  const CellSet first_time = (faces.redone() & level.geometry.leaves) - repaired_;
  context_.control.note_fallback(comm.sum(first_time.size()));
  repaired_ = repaired_ | first_time;
  return inverse_dt;
}

// A step's result holds half of its first stage.
void Recovery::put_on_floor(const Level& level, const CellSet& cells, const SweepTask& task) {
  const Communicator& comm = context_.mesh.comm();
  std::vector<int> indices;
  level.storage.list(cells, indices);
  const DeviceSums sums("strata::floor::sums", context_.system.own_field_count());
  const double share = task.stage == Stage::kPredict ? 0.5 : 1;
  context_.kernels().apply_floor(upload("strata::floor::cells", indices), task,
                                 share * level.domain.cell_volume(), sums);
  std::vector<double> added;
  for (const ExactSum& sum : global_sums(comm, sums.totals())) added.push_back(sum.value());
  context_.control.note_floor(comm.sum(cells.size()), added);
}

/// For cells that are unphysical even with first-order fluxes on all their faces: guards them, or
/// shortens the step, or stops the run.
void Recovery::escalate(const Level& level, const CellSet& stuck, const Field& conserved) {
  const auto guarded = first_order_cells_.find(level.number);
  const CellSet despite_guard =
      guarded != first_order_cells_.end() ? stuck & guarded->second : CellSet();
  const char* remark = "; first-order fluxes did not rescue it";
  if (!context_.keeps_start) stop_if_any(context_, level, stuck, conserved, remark);
  if (!start_.control.can_shorten()) stop_if_any(context_, level, despite_guard, conserved, remark);
  if (context_.mesh.comm().any(!despite_guard.empty())) start_.control.shorten();
  guarded_leaves_[level.number] = guarded_leaves_[level.number] | (stuck & level.leaves);
  throw TryAgain();
}

/// Tells each rank of the guarded leaves that it stores, on the mesh as it now is.
void Recovery::place_guards() {
  const Communicator& comm = context_.mesh.comm();
  first_order_cells_.clear();
  for (const auto& [l, cells] : guarded_leaves_) {
    if (l >= context_.mesh.level_count()) break;
    const Level& level = context_.mesh.level(l);
    const CellSet mine = level.partition().deliver(comm, cells) & level.leaves;
    const Route to_holders =
        find_route(comm, level.domain, level.partition(), mine, {level.visible_leaves()});
    first_order_cells_[l] = first_order_cells_[l] | to_holders.received();
    if (Coupling* finer = hierarchy_.link_to_finer(l))
      first_order_cells_[l + 1] = finer->freeze_parents(mine);
  }
}

void Recovery::lift_guards() {
  guarded_leaves_.clear();
  first_order_cells_.clear();
  for (int l = 1; l < context_.mesh.level_count(); ++l)
    hierarchy_.link_to_coarser(l)->thaw_parents();
}

}  // namespace strata
