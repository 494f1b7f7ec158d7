#include "src/evolve/step/schedule.hpp"

#include <utility>

#include "src/mesh/index_lists.hpp"

namespace strata {
namespace {

bool has_messages(const Route& route) {
  const Traffic traffic = route.traffic();
  return !traffic.sends.empty() || !traffic.receives.empty();
}

}  // namespace

Schedule::Schedule(StepContext& context, const Level& level, const LevelFields& fields,
                   const RungeKutta& stages, Ghosts& ghosts)
    : context_(context), level_(level), fields_(fields), stages_(stages), ghosts_(ghosts) {
  divide_leaves();
}

void Schedule::divide_leaves() {
  const auto plan = [&](const CellSet& cells) { return stages_.plan(cells); };
  const auto rated = [&](const CellSet& leaves) {
    return RatedLeaves{list_spans(leaves, level_.storage), list_fine_flux_cells(level_, leaves)};
  };
  const auto divide = context_.sweeper.is_tiled() ? divide_leaves_by_tiles : strata::divide_leaves;
  SweepParts<CellSet> parts =
      context_.network.overlap ? divide(level_) : SweepParts<CellSet>{level_.leaves, {}};
  is_divided_ = !(parts.exchange == level_.leaves);
  // Each cut repeats some work, so a part that would cover no wait joins the next.
  const auto join_to_next = [&](int p) {
    parts.non_exchange[p + 1] =
        parts.non_exchange[p + 1] | std::exchange(parts.non_exchange[p], {});
  };
  if (is_finest()) {
    join_to_next(1);
  } else if (!has_messages(level_.children.fine_fluxes)) {
    join_to_next(0);
  }
  parts_.exchange = plan(parts.exchange);
  for (int p = 0; p < kNonExchangeParts; ++p) parts_.non_exchange[p] = plan(parts.non_exchange[p]);
  if (is_finest()) {
    first_part_ = rated(parts.non_exchange.front());
    return;
  }
  const CellSet covered = covered_cells_in_stencils(level_);
  rated_cells_ = plan(level_.leaves | covered);
  covered_ = list_spans(covered, level_.storage);
  const CellSet waiting = waiting_leaves(level_);
  waiting_ = rated(waiting);
  ready_ = rated(level_.leaves - waiting);
}

void Schedule::sweep(const SweptCells& cells, const SweepTask& task, const Device& instance) const {
  stages_.sweep(cells, task, instance);
  if (context_.mesh.comm().size() > 1)
    context_.timers.time(Region::kGhosts, [&] { context_.network.poll(); });
}

/// Sweeps all leaves but those of the head start. The ghosts are still on their way afterwards.
void Schedule::sweep_and_send(const SweepTask& task, HeadStart head_start) const {
  assert(head_start.parts <= (is_divided_ ? kNonExchangeParts : 0));
  stages_.prepare_to_sweep(task.input);
  const auto sweep_the_rest = [&] {
    for (int p = head_start.parts; p < kNonExchangeParts; ++p) sweep(parts_.non_exchange[p], task);
  };
  if (context_.side && is_divided_ && ghosts_.has_messages()) {
    // A GPU starts on the rest as the exchange cells leave it room, and goes on while they are
    // sent.
    const Device& side = context_.side->after_queued_work();
    sweep(parts_.exchange, task, side);
    ghosts_.pack(task.output, side);
    sweep_the_rest();
    ghosts_.send(side);
  } else if (is_divided_) {
    sweep(parts_.exchange, task);
    ghosts_.begin(task.output);
    sweep_the_rest();
  } else {
    sweep(parts_.exchange, task);
    ghosts_.begin_soon(task.output);
  }
}

HeadStart Schedule::sweep_ahead_of_time_step() const {
  assert(is_finest());
  if (!is_divided_ || !stages_.may_predict_from_rate()) return {};
  stages_.prepare_to_sweep(fields_.state);
  sweep(parts_.non_exchange[0], stages_.task(Stage::kRate, 0));
  return {1};
}

void Schedule::first_stage(double dt, HeadStart head_start) const {
  assert(is_finest() && head_start.parts <= 1);
  sweep_and_send(stages_.task(Stage::kPredict, dt), head_start);
  if (head_start.parts > 0) stages_.predict_from_rate(first_part_, dt);
  stages_.record_sources(Stage::kPredict, dt);
  ghosts_.finish(fields_.predicted);
}

void Schedule::find_rate() const {
  assert(!is_finest());
  stages_.prepare_to_sweep(fields_.state);
  sweep(rated_cells_, stages_.task(Stage::kRate, 0));
  stages_.complete_rate();
}

HeadStart Schedule::first_stage_from_rate(double dt, Coupling& finer, bool may_start_second) const {
  assert(!is_finest());
  const bool starts_second = may_start_second && is_divided_;
  stages_.predict_from_rate(ready_, dt, covered_);
  // This comes first because the second stage may overwrite the state.
  stages_.record_sources(Stage::kPredict, dt);

  if (starts_second) {  // while the fine fluxes travel
    ghosts_.copy_local(fields_.predicted);
    stages_.prepare_to_sweep(fields_.predicted);
    sweep(parts_.non_exchange[0], stages_.task(Stage::kCorrect, dt));
  }
  finer.finish_fine_fluxes();
  stages_.predict_from_rate(waiting_, dt);

  ghosts_.begin(fields_.predicted);
  if (starts_second) sweep(parts_.non_exchange[1], stages_.task(Stage::kCorrect, dt));
  ghosts_.finish(fields_.predicted);
  return {starts_second ? 2 : 0};
}

void Schedule::second_stage(double dt, HeadStart head_start) const {
  stages_.begin_second_stage(dt);
  sweep_and_send(stages_.task(Stage::kCorrect, dt), head_start);
  stages_.record_sources(Stage::kCorrect, dt);
}

}  // namespace strata
