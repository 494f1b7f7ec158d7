#include "src/evolve/gravity/gravity_source.hpp"

#include "src/mesh/index_lists.hpp"
#include "src/mesh/sweep_parts.hpp"
#include "src/parallel/global_sum.hpp"

namespace strata {

GravitySource::GravitySource(StepContext& context, const Level& level, const LevelFields& fields)
    : context_(context), level_(level), fields_(fields) {}

void GravitySource::list_leaves() {
  leaves_ = list(level_.leaves);
  covered_ = is_finest() ? Spans() : list(covered_cells_in_stencils(level_));
}

Spans GravitySource::list(const CellSet& cells) const {
  return list_spans(cells, level_.storage, level_.domain.dimensions);
}

Pull GravitySource::pull(double time, double kinetic, const Field& pulled, const Field& from,
                         const Field& to) const {
  return {inverse_widths_of(level_.domain),
          borrowed(fields_.potentials),
          context_.potential_lead,
          time,
          kinetic,
          borrowed(pulled),
          borrowed(from),
          borrowed(to)};
}

/// Half of what either stage adds ends up in the corrected state.
void GravitySource::apply_to_totals(const Spans& cells, const Pull& pull,
                                    const Device& instance) const {
  context_.timers.time(Region::kGravitySource, [&] {
    apply_pull(cells, pull, 0.5 * level_.domain.cell_volume(), context_.totals.sums(),
               context_.totals.first_source(), instance);
  });
}

void GravitySource::kick_predicted(const Spans& cells, double dt, const Device& instance) const {
  assert(is_finest());
  const Field& predicted = fields_.predicted;
  apply_to_totals(cells, pull(dt, 0.5 * dt * dt, predicted, predicted, predicted), instance);
}

void GravitySource::add_to_rate() {
  assert(!is_finest());
  expected_dt_ = context_.control.expected_dt(level_.number);
  const Pull to_rate = pull(1, 0.5 * expected_dt_, fields_.state, fields_.rate, fields_.rate);
  context_.timers.time(Region::kGravitySource, [&] {
    in_rate_.clear();
    apply_pull(leaves_, to_rate, level_.domain.cell_volume(), in_rate_, 0, Device());
    apply_pull(covered_, to_rate, 0, in_rate_, kPulledFields, Device());
  });
}

void GravitySource::begin_second_stage(double dt) const {
  const Field& start = fields_.state;
  if (is_finest()) {
    const Pull kick = pull(dt, 0.5 * dt * dt, start, start, fields_.corrected);
    return apply_to_totals(leaves_, kick, Device());
  }
  // This takes back the work that the rate anticipated.
  const Pull heun = pull(dt, -0.5 * dt * expected_dt_, fields_.predicted, start, fields_.corrected);
  apply_to_totals(leaves_, heun, Device());

  // Only now is it known how long the rate's sources acted. They are added up over the ranks
  // first, so that the product's rounding does not depend on the partition.
  const Communicator& comm = context_.mesh.comm();
  const auto occasion = comm.count_as(Purpose::kGravity);
  context_.timers.time(Region::kGravitySource, [&] {
    const ExactSums rates = global_sums(comm, in_rate_.totals());
    Values<double, kPulledFields> added{};
    for (int c = 0; c < kPulledFields; ++c) added[c] = 0.5 * dt * rates[c].value();
    if (comm.is_root()) add_to_sums(added, context_.totals.sums(), context_.totals.first_source());
  });
}

}  // namespace strata
