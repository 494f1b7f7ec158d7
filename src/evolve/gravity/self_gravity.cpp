#include "src/evolve/gravity/self_gravity.hpp"

#include <cstring>

#include "kernels/gravity/pull.hpp"
#include "src/evolve/hierarchy.hpp"
#include "src/parallel/global_sum.hpp"

namespace strata {
namespace {

constexpr std::size_t kMultipoleValues = sizeof(Multipole) / sizeof(double);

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
    for (const Level& level : context_.mesh.levels())
      clear_cells(level.storage.end(), hierarchy_.level(level.number).fields.potentials);
    last_dt_ = 0;
    const Stopwatch watch;
    accept(record_.first = multigrid_.solve(sources(0), HUGE_VAL));
    record_.first_seconds = watch.seconds();
  });
}

void SelfGravity::look_ahead(double dt) {
  // After a step that was cut very short, the potentials' difference is mostly the solver's error.
  constexpr double kMostRatio = 3;
  const double ratio = last_dt_ > 0 ? std::min(dt / last_dt_, kMostRatio) : 0;
  timed([&] {
    for (const Level& level : context_.mesh.levels()) {
      extrapolate_potential(level.storage.end(), ratio,
                            hierarchy_.level(level.number).fields.potentials);
    }
  });
  last_dt_ = dt;
  earlier_multipole_ = multigrid_.multipole();
}

void SelfGravity::solve(int first_in_step) {
  timed([&] {
    if (has_new_levels_) multigrid_.complete(1, earlier_multipole_);
    accept(multigrid_.solve(sources(first_in_step), context_.forcing.gravity->reduction));
  });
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
  record_.cycles += last_.cycles();
  record_.most_cycles = std::max(record_.most_cycles, last_.cycles());
  record_.largest_residual = std::max(record_.largest_residual, last_.residuals.back());
}

void SelfGravity::fill_boundary(const GridBoundary& boundary, const Field& potentials) const {
  boundary.fill(column_of(potentials, 0), multigrid_.multipole());
  boundary.fill(column_of(potentials, 1), earlier_multipole_);
}

std::vector<double> SelfGravity::past() const {
  std::vector<double> values(1 + kMultipoleValues, last_dt_);
  std::memcpy(&values[1], &earlier_multipole_, sizeof(Multipole));
  return values;
}

void SelfGravity::resume(const std::vector<double>& past) {
  assert(past.size() == 1 + kMultipoleValues);
  last_dt_ = past.front();
  std::memcpy(static_cast<void*>(&earlier_multipole_), &past[1], sizeof(Multipole));
  timed([&] {
    multigrid_.complete(1, earlier_multipole_);
    accept(multigrid_.adopt(sources(0)));
  });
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
