#include "src/evolve/hierarchy.hpp"

#include <algorithm>
#include <numeric>

#include "src/evolve/device_memory.hpp"
#include "src/evolve/gravity/potential.hpp"
#include "src/evolve/recovery/breakdown.hpp"
#include "src/mesh/index_lists.hpp"

namespace strata {

SteppedLevel::SteppedLevel(StepContext& step_context, const Level& mesh_level,
                           LevelFields::Loan loan)
    : context(step_context),
      geometry(mesh_level),
      fields(geometry, context.system.field_count(), context.keeps_start, loan),
      ghosts(context, geometry),
      courant(context, geometry),
      stages(context, geometry, fields, courant.on_device()),
      schedule(context, geometry, fields, stages, ghosts) {
  fields.make_flux_registers(geometry, context.second_fluxes);
  if (context.forcing.gravity)
    fields.potentials =
        make_field("strata::gravity::potentials", geometry.storage.end(), kPotentialFields);
}

void SteppedLevel::follow_leaves() {
  fields.make_flux_registers(geometry, context.second_fluxes);
  courant.list_leaves();
  stages.list_leaves();
  schedule.divide_leaves();
  own_leaves_.reset();
  own_leaves_with_neighbours_.reset();
}

const Spans& SteppedLevel::own_leaves() {
  if (geometry.interior.ghost.empty()) return courant.leaves();
  if (!own_leaves_) own_leaves_ = list_spans(geometry.leaves, geometry.storage);
  return *own_leaves_;
}

const Spans& SteppedLevel::own_leaves_with_neighbours() {
  if (!own_leaves_with_neighbours_) {
    own_leaves_with_neighbours_ =
        list_spans(geometry.leaves, geometry.storage, geometry.domain.dimensions);
  }
  return *own_leaves_with_neighbours_;
}

Hierarchy::Hierarchy(StepContext& context, bool is_adaptive)
    : context_(context), lends_(context.keeps_start && !is_adaptive) {
  if (context.forcing.gravity) gravity_ = std::make_unique<SelfGravity>(context, *this);
  rebuild();
}

std::vector<Field> Hierarchy::keep_states() const {
  std::vector<Field> states;
  states.reserve(levels_.size());
  for (const auto& each : levels_) states.push_back(each->fields.keep_state());
  lend_stages();
  return states;
}

/// Level 0's two states change places with each global step, and the loan must follow.
void Hierarchy::lend_stages() const {
  if (!lends_) return;
  const Field& spare = level(0).fields.spare();
  double* memory = spare.data();
  for (const auto& each : levels_) memory = each->fields.borrow_stage(memory);
  assert(memory <= spare.data() + spare.size());
}

void Hierarchy::adopt_states(const std::vector<int>& numbers) const {
  if (numbers.empty()) return;
  for (const int l : numbers) {
    SteppedLevel& adopted = level(l);
    adopted.ghosts.fill(adopted.fields.state);
    adopted.courant.measure(adopted.fields.state);
    launch(adopted.courant.report());
  }
  context_.network.wait_for_device("strata::before_reading_inverse_dt");
  std::vector<double> inverse_dts(levels_.size());
  for (const int l : numbers) inverse_dts[l] = level(l).courant.newest();
  context_.mesh.comm().reduce_in_place(inverse_dts.data(), context_.mesh.level_count(), MPI_MAX);
  for (auto l = numbers.rbegin(); l != numbers.rend(); ++l) {
    if (inverse_dts[*l] == kUnphysical) {
      const SteppedLevel& broken = level(*l);
      const Field& state = broken.fields.state;
      stop_if_any(context_, broken.geometry,
                  find_unphysical(context_, broken.geometry, broken.courant.leaves(), state),
                  state);
    }
    context_.control.set_inverse_dt(*l, inverse_dts[*l]);
  }
}

std::vector<int> Hierarchy::all_levels() const {
  std::vector<int> all(levels_.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

void Hierarchy::adopt_leaves() const {
  adopt_states(all_levels());
  for (int l = context_.mesh.level_count() - 1; l >= 0; --l) {
    if (Coupling* finer = link_to_finer(l)) {
      finer->begin_restriction();
      finer->finish_restriction();
    }
  }
}

void Hierarchy::fill_exterior(int l, bool has_sent_parents) const {
  SteppedLevel& filled = level(l);
  if (Coupling* coarser = link_to_coarser(l)) {
    if (!has_sent_parents) coarser->send_parent_state();
    coarser->prolong_into(filled.fields.state, 0);
  }
  filled.stages.set_start_time(context_.control.finest_time());
  filled.stages.fill_boundary(filled.fields.state);
}

// Each rebuild frees the old memory before it takes the new.

void Hierarchy::rebuild() {
  couplings_.clear();
  levels_.clear();
  resize();
  size_shared_fields();
  std::vector<double> lengths;
  for (const Level& each : context_.mesh.levels())
    lengths.push_back(static_cast<double>(padded_length(each.storage.end())));
  const StageLoan loan(lengths);
  rebuild_level(0, {lends_ && loan.length > lengths[0] ? static_cast<int>(loan.length) : 0, false});
  for (int l = 1; l < context_.mesh.level_count(); ++l)
    rebuild_level(l, {0, lends_ && loan.borrows[l]});
  lend_stages();
  for (int l = 1; l < context_.mesh.level_count(); ++l) rebuild_link_to_coarser(l);
  if (gravity_) gravity_->follow(all_levels());
}

/// A level that found one too short would leave the levels before it with the old one.
void Hierarchy::size_shared_fields() const {
  int slots = 0;
  int parents = 0;
  for (const Level& each : context_.mesh.levels()) {
    slots = std::max(slots, each.faces.slot_count());
    parents = std::max(parents, each.parents.stencil.end());
  }
  context_.second_fluxes.with_room_for(slots, context_.system.field_count());
  if (parents > 0 && !context_.prolongs_from_rates())
    context_.parent_primitives.with_room_for(parents, context_.system.primitive_count());
}

void Hierarchy::resize() {
  const int count = context_.mesh.level_count();
  couplings_.resize(count - 1);
  levels_.resize(count);
  context_.sweeper.fit(context_.mesh);
  context_.control.set_level_count(count);
}

void Hierarchy::rebuild_level(int l, LevelFields::Loan loan) {
  levels_[l].reset();
  levels_[l] = std::make_unique<SteppedLevel>(context_, context_.mesh.level(l), loan);
}

void Hierarchy::rebuild_link_to_coarser(int l) {
  const SteppedLevel& coarse = level(l - 1);
  const SteppedLevel& fine = level(l);
  couplings_[l - 1].reset();
  couplings_[l - 1] = std::make_unique<Coupling>(context_, coarse.geometry, coarse.fields,
                                                 fine.geometry, fine.fields);
}

}  // namespace strata
