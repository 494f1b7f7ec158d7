#include "src/evolve/gravity/self_gravity.hpp"

#include <cstring>
#include <utility>

#include "kernels/gravity/pull.hpp"
#include "src/evolve/gravity/potential.hpp"
#include "src/evolve/hierarchy.hpp"
#include "src/parallel/global_sum.hpp"

namespace strata {
namespace {

/// What the next steps depend on, beside the potentials themselves.
struct Past {
  double gap, largest_source, mean_source, inverse_dt;
  Multipole newest, earlier;
};

}  // namespace

SelfGravity::SelfGravity(StepContext& context, const Hierarchy& hierarchy)
    : context_(context),
      hierarchy_(hierarchy),
      multigrid_(context.network, context.mesh, *context.forcing.gravity) {}

template <class Work>
void SelfGravity::timed(const Work& work) const {
  const auto occasion = context_.mesh.comm().count_as(Purpose::kGravity);
  context_.timers.time(Region::kGravity, work);
}

void SelfGravity::follow(const std::vector<int>& remade) {
  std::vector<Field> potentials;
  for (const Level& level : context_.mesh.levels())
    potentials.push_back(hierarchy_.level(level.number).fields.potentials);
  multigrid_.follow(potentials, remade);
  has_new_levels_ = true;
}

void SelfGravity::solve_afresh() {
  timed([&] {
    const Stopwatch watch;
    if (last_.largest_source > 0) {  // or else the arrays are still zero
      for (const Level& level : context_.mesh.levels())
        clear_cells(level.storage.end(), hierarchy_.level(level.number).fields.potentials);
    }
    gap_ = elapsed_ = context_.potential_lead = 0;
    accept(record_.first = multigrid_.solve(sources(0), Multigrid::From::kZero, scratch()));
    record_.first_seconds = watch.seconds();
  });
}

void SelfGravity::look_ahead(double dt) {
  // After a step that was cut very short, the potentials' difference is mostly the solver's error.
  constexpr double kMostLead = 8;
  elapsed_ += dt;
  context_.potential_lead = gap_ > 0 ? std::min(elapsed_ / gap_, kMostLead) : 0;
}

bool SelfGravity::is_due(int level) const {
  // The extrapolation's relative error is about the square of this.
  constexpr double kMostFreeFallTimes = 0.05;
  const int steps = 1 << (context_.mesh.level_count() - level);
  return has_new_levels_ || gap_ == 0 || steps > context_.forcing.gravity->interval ||
         2 * elapsed_ * std::sqrt(last_.largest_source) > kMostFreeFallTimes;
}

void SelfGravity::solve(int first_in_step) {
  timed([&] {
    if (elapsed_ > 0) {
      if (has_new_levels_) multigrid_.complete(0, multigrid_.multipole());
      for (const Level& level : context_.mesh.levels()) {
        extrapolate_potential(level.storage.end(), context_.potential_lead,
                              hierarchy_.level(level.number).fields.potentials);
      }
      earlier_multipole_ = multigrid_.multipole();
      gap_ = std::exchange(elapsed_, 0);
      context_.potential_lead = 0;
    } else if (has_new_levels_) {
      multigrid_.complete(1, earlier_multipole_);
    }
    accept(multigrid_.solve(sources(first_in_step), Multigrid::From::kLastPotential, scratch()));
  });
}

/// A lone level has no use for its first stage's array between steps.
Field SelfGravity::scratch() const {
  return context_.mesh.level_count() == 1 ? hierarchy_.level(0).fields.predicted : Field();
}

std::vector<LevelDensity> SelfGravity::sources(int first_in_step) const {
  std::vector<LevelDensity> by_level;
  for (int l = 0; l < context_.mesh.level_count(); ++l) {
    const SteppedLevel& level = hierarchy_.level(l);
    const double elapsed =
        l < first_in_step ? context_.control.finest_time() - level.stages.start_time() : 0;
    by_level.push_back({level.fields.state.data(), level.fields.rate.data(), elapsed});
  }
  return by_level;
}

void SelfGravity::accept(Solve solve) {
  last_ = std::move(solve);
  has_new_levels_ = false;
  context_.control.set_inverse_dt_of_gravity(last_.inverse_dt);
  ++record_.solves;
  record_.cycles += last_.cycles;
  record_.most_cycles = std::max(record_.most_cycles, last_.cycles);
  record_.largest_residual = std::max(record_.largest_residual, last_.residuals.back());
}

void SelfGravity::fill_boundary(const GridBoundary& boundary, const Field& potentials) const {
  boundary.fill(column_of(potentials, 0), multigrid_.multipole());
  boundary.fill(column_of(potentials, 1), earlier_multipole_);
}

std::vector<double> SelfGravity::past() const {
  const Past past{gap_,
                  last_.largest_source,
                  last_.mean_source,
                  last_.inverse_dt,
                  multigrid_.multipole(),
                  earlier_multipole_};
  std::vector<double> values(sizeof(Past) / sizeof(double));
  std::memcpy(values.data(), &past, sizeof(Past));
  return values;
}

void SelfGravity::resume(const std::vector<double>& values) {
  assert(values.size() * sizeof(double) == sizeof(Past));
  Past past{};
  std::memcpy(static_cast<void*>(&past), values.data(), sizeof(Past));
  gap_ = past.gap;
  last_ = {0, {}, past.largest_source, past.mean_source, past.inverse_dt};
  context_.control.set_inverse_dt_of_gravity(last_.inverse_dt);
  multigrid_.set_multipole(past.newest);
  earlier_multipole_ = past.earlier;
  timed([&] {
    multigrid_.complete(0, past.newest);
    multigrid_.complete(1, past.earlier);
  });
  has_new_levels_ = false;
}

SelfGravity::Kept SelfGravity::keep() const {
  Kept kept{{}, past()};
  for (const Level& level : context_.mesh.levels()) {
    const int cells = level.storage.end();
    kept.potentials.push_back(make_field("strata::gravity::kept", cells, kPotentialFields));
    copy_cells(cells, hierarchy_.level(level.number).fields.potentials, kept.potentials.back());
  }
  return kept;
}

void SelfGravity::return_to(const Kept& kept) {
  for (const Level& level : context_.mesh.levels()) {
    copy_cells(level.storage.end(), kept.potentials[level.number],
               hierarchy_.level(level.number).fields.potentials);
  }
  resume(kept.past);
}

double SelfGravity::binding() const {
  const double mean = last_.mean_source / (4 * M_PI * context_.forcing.gravity->constant);
  binding_.clear();
  for (const Level& level : context_.mesh.levels()) {
    SteppedLevel& stepped = hierarchy_.level(level.number);
    add_potential_energy(stepped.own_leaves(), stepped.fields.state.data(), mean,
                         stepped.fields.potentials.data(), 0.5 * level.domain.cell_volume(),
                         binding_);
  }
  return global_sums(context_.mesh.comm(), binding_.totals()).front().value();
}

void SelfGravity::forget_counts() {
  record_ = {record_.first, record_.first_seconds, 0, 0, 0, 0, {}};
  multigrid_.forget_times();
}

GravityRecord SelfGravity::record() const {
  GravityRecord record = record_;
  record.first_seconds = context_.mesh.comm().max(record.first_seconds);
  record.grids = multigrid_.grid_records();
  return record;
}

}  // namespace strata
