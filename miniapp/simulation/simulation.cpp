#include "miniapp/simulation/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "miniapp/problems/round_off.hpp"
#include "miniapp/problems/seeds.hpp"
#include "miniapp/setup/memory.hpp"
#include "miniapp/simulation/error_norms.hpp"
#include "miniapp/simulation/floor.hpp"
#include "src/evolve/diagnostics/checksum.hpp"
#include "src/io/table.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

/// This rank's share of the cells that the refinements split, nested.
std::vector<CellSet> share_to_split(const Communicator& comm, const Domain& domain,
                                    const std::vector<Refinement>& refinements) {
  std::vector<CellSet> split = cells_to_split(domain, refinements, comm.rank(), comm.size());
  grow_to_nest(domain, split);
  return split;
}

/// The same for the first mesh. If it adapts, it is also refined where level 0 would miss a
/// feature.
std::vector<CellSet> first_split(const Communicator& comm, const Setup& setup) {
  const Settings& settings = setup.settings;
  std::vector<Refinement> refinements = settings.refinements;
  if (settings.adapt) {
    for (Refinement& seed : setup.problem->seeds_of_refinement(settings.adapt->rules.max_level))
      refinements.push_back(std::move(seed));
    for (const FilledShape& dye : settings.dyes) {
      const std::optional<Refinement> seed = seed_for_small_shape(dye.shape, settings);
      if (seed && settings.adapt->follows_tracers) refinements.push_back(*seed);
    }
  }
  return share_to_split(comm, settings.domain, refinements);
}

/// Leaves in `split` the cells from which an adaptive run's first mesh was made.
Mesh build_mesh(const Communicator& comm, const Setup& setup, const Resumption* resumption,
                std::vector<CellSet>& split) {
  require_memory(comm, setup.settings);
  Sharing sharing = setup.settings.execution.sharing;
  if (sharing.ranks_per_node == 0) sharing.ranks_per_node = comm.ranks_per_node();
  if (resumption == nullptr) split = first_split(comm, setup);
  Mesh mesh(comm, setup.settings.domain, resumption != nullptr ? resumption->split : split,
            sharing);
  if (!setup.settings.adapt) split.clear();
  require_device_memory(mesh, setup.settings);
  return mesh;
}

std::optional<Adaptation> adaptation_of(Mesh& mesh, const Settings& settings) {
  if (!settings.adapt) return std::nullopt;
  return Adaptation{
      mesh,
      settings.adapt->rules,
      share_to_split(mesh.comm(), settings.domain, settings.refinements),
      available_bytes(mesh.comm()),
      settings.execution.workspace_bytes_per_cell(*settings.system, settings.domain.dimensions),
      device_budget(mesh, settings),
      !settings.output.directory.empty()};
}

/// Sets a leaf's conserved fields at t = 0.
void find_initial_state(const Setup& setup, const Domain& domain, const Cell& cell,
                        CellValues& values) {
  setup.problem->initial_values(domain, cell, values);
  apply_dyes(setup.settings, domain.centre(cell), values);
  setup.settings.system->make_conserved(values);
}

/// A checkpoint without these counts is of a static mesh, from which they follow.
Clock with_counts(Clock clock, const Mesh& mesh) {
  if (!clock.level_steps.empty() || clock.steps == 0) return clock;
  clock.cell_updates = updates_per_step(mesh) * clock.steps;
  for (const Level& level : mesh.levels()) clock.level_steps.push_back(clock.steps << level.number);
  return clock;
}

}  // namespace

std::vector<std::pair<std::string, double>> Outcome::useful_lanes() const {
  if (!profile || profile->lanes.cells == 0) return {};
  constexpr double kStages = 2;
  const double useful = kStages * std::round(cell_updates_per_second * timed_seconds);
  const auto share_of = [&](std::int64_t lanes) { return useful / static_cast<double>(lanes); };
  const auto& [cells, pack, reconstruct, solve, update] = profile->lanes;
  return {{"cells", share_of(cells)},
          {"pack", share_of(pack)},
          {"reconstruct", share_of(reconstruct)},
          {"solve", share_of(solve)},
          {"update", share_of(update)}};
}

bool Outcome::passed() const {
  return !breakdown &&
         std::none_of(checks.begin(), checks.end(), [](const Check& c) { return c.failed(); });
}

bool Outcome::has_own_check() const {
  return checks.size() > drifts.size() &&
         std::any_of(checks.begin() + static_cast<std::ptrdiff_t>(drifts.size()), checks.end(),
                     [](const Check& c) { return !c.skipped_because; });
}

double Outcome::drift(const std::string& quantity) const {
  for (const auto& [name, value] : drifts) {
    if (name == quantity) return value;
  }
  return NAN;
}

double Outcome::error(const std::string& field) const {
  return errors.count(field) != 0 ? errors.at(field) : NAN;
}

Check Outcome::check(const std::string& name_start) const {
  for (const Check& check : checks) {
    if (check.name.rfind(name_start, 0) == 0 && !check.skipped_because) return check;
  }
  return Check::within(name_start, NAN, NAN, 0);
}

std::int64_t updates_per_step(const Mesh& mesh) {
  std::int64_t updates = 0;
  for (const Level& level : mesh.levels()) updates += level.census.leaves << level.number;
  return updates;
}

Simulation::Simulation(const Communicator& comm, Setup& setup, const Resumption* resumption)
    : setup_(setup),
      mesh_(timers_.time(Region::kSetup,
                         [&] { return build_mesh(comm, setup, resumption, first_split_); })),
      adaptation_(adaptation_of(mesh_, setup.settings)),
      evolution_(timers_.time(Region::kSetup, [&] {
        const Settings& settings = setup.settings;
        return Evolution(mesh_, settings.system, setup.step_options(), timers_,
                         adaptation_ ? &*adaptation_ : nullptr);
      })) {
  timers_.time_whole(Region::kInitialState, [&] {
    if (resumption == nullptr) return set_initial_state();
    setup.problem->prepare(mesh_);
    resumption->checkpoint.load(evolution_, with_counts(resumption->saved.clock, mesh_),
                                setup.settings.output.file_access());
    budget_ = resumption->saved.budget;
    measurements_ = resumption->saved.measurements;
  });
  if (adaptation_) mesh_history_.add(evolution_.clock(), mesh_);
}

void Simulation::set_initial_state() {
  // Each regrid can add one level. A few more let the levels settle.
  int regrids_left = adaptation_ ? adaptation_->rules.max_level + 3 : 0;
  // The problem's seed stays refined only until the first mesh is made.
  std::vector<CellSet> lasting;
  if (adaptation_) {
    lasting = adaptation_->static_refinement();
    adaptation_->set_static_refinement(std::move(first_split_));
  }
  try {
    do {
      setup_.problem->prepare(mesh_);
      evolution_.write_leaves([&](const Level& level, const Cell& cell, CellValues& values) {
        find_initial_state(setup_, level.domain, cell, values);
      });
    } while (regrids_left-- > 0 && evolution_.regrid());
  } catch (const RunError& error) {
    throw InputError(fmt::format("the initial state cannot be used: {}", error.what()));
  }
  if (adaptation_) adaptation_->set_static_refinement(std::move(lasting));
  require_sound_exact_solution(evolution_, *setup_.problem, setup_.settings.time.end);
  budget_ = Budget(take_inventory(evolution_));
  measure();
}

void Simulation::step() {
  evolution_.step(setup_.settings.time.end);
  measure();
}

bool Simulation::has_reached(double time) const {
  const std::optional<std::int64_t>& max_steps = setup_.settings.time.max_steps;
  const Clock& clock = evolution_.clock();
  return clock.time >= time || (max_steps && clock.steps >= *max_steps);
}

void Simulation::run(double until, const std::function<bool()>& after_step) {
  for (std::int64_t taken = 0; !breakdown_ && !has_reached(until); ++taken) {
    // A run that ends within its warm-up keeps the warm-up's figures.
    if (taken == 0 || taken == setup_.settings.time.warmup_steps) {
      timers_.forget_steps();
      forget_kernel_times();
      evolution_.network().forget_tallies();
      if (evolution_.potential() != nullptr) evolution_.potential()->forget_counts();
      timed_steps_ = timed_updates_ = 0;
      timed_seconds_ = 0;
      timed_collectives_ = {};
      mesh_.comm().barrier();
      mesh_.comm().collectives().forget();
    }
    try {
      const std::int64_t updates_before = evolution_.clock().cell_updates;
      const Stopwatch watch;
      evolution_.step(until);
      timed_seconds_ += watch.seconds();
      ++timed_steps_;
      timed_collectives_ = mesh_.comm().collectives();
      timed_updates_ += evolution_.clock().cell_updates - updates_before;
      if (adaptation_) mesh_history_.add(evolution_.clock(), mesh_);
      measure();
      stop_if_floor_dominates(evolution_, budget_);
    } catch (const RunError& error) {
      breakdown_ = error.what();
      has_outgrown_memory_ = dynamic_cast<const MeshTooLarge*>(&error) != nullptr;
      return;
    }
    if (after_step && !after_step()) return;
  }
}

WhyNot Simulation::write_exact_table(const std::string& path) const {
  const double time = evolution_.clock().time;
  if (WhyNot why_not = setup_.why_no_exact_solution(time)) return why_not;
  write_table(evolution_, path, [&](const Domain& domain, const Cell& cell, CellValues& w) {
    setup_.problem->exact_values(domain, cell, time, w);
  });
  return std::nullopt;
}

GravityOutcome Simulation::assess_gravity() const {
  const Potential& potential = *evolution_.potential();
  return {potential.record(), potential.last_solve().residuals,
          checksum_of_potentials(evolution_, 1), breakdown_ ? NAN : potential.binding(),
          breakdown_ ? NAN : measure_binding_error(evolution_, budget_)};
}

Outcome Simulation::assess() const {
  const Communicator& comm = mesh_.comm();
  Outcome outcome;
  outcome.clock = evolution_.clock();
  outcome.breakdown = breakdown_;
  outcome.checksum = checksum_of(evolution_);
  const System& system = evolution_.system();
  if (system.tracer_count() > 0)
    outcome.checksum_without_tracers = checksum_of(evolution_, system.own_field_count());
  outcome.mesh_history = mesh_history_.samples();
  outcome.timed_steps = timed_steps_;
  outcome.timed_seconds = comm.max(timed_seconds_);
  if (timed_steps_ > 0) {
    outcome.cell_updates_per_second = static_cast<double>(timed_updates_) / outcome.timed_seconds;
  }
  outcome.collectives = timed_collectives_;
  outcome.timers = timers_.summary(comm);
  outcome.traffic = evolution_.network().report();
  outcome.measurements = measurements_;
  if (evolution_.potential() != nullptr) outcome.gravity = assess_gravity();
  if (breakdown_) {
    for (const Quantity& quantity : system.quantities())
      outcome.drifts.push_back({quantity.conserved, NAN});
  } else {
    outcome.drifts = measure_drift(evolution_, budget_);
    const AnyProblem& problem = *setup_.problem;
    const Evidence evidence{setup_.settings,
                            evolution_,
                            setup_.why_no_exact_solution(outcome.clock.time),
                            outcome.errors,
                            setup_.changed_keys(),
                            measurements_};
    const double allowed_drift = std::max(kAllowedDrift, round_off(evidence));
    for (const auto& [name, drift] : outcome.drifts)
      outcome.checks.push_back(Check::at_most(name + " drift", allowed_drift, drift));
    try {
      if (!evidence.no_exact_solution) outcome.errors = measure_errors(evolution_, problem);
      for (Check& check : problem.check(evidence)) outcome.checks.push_back(std::move(check));
    } catch (const InputError& error) {
      outcome.breakdown = error.what();  // a bad exact solution must not cost the report
    }
    outcome.through_sides = measure_net_inflow(evolution_, budget_);
    if (system.solenoidal_vector() != nullptr) outcome.divergence = measure_divergence(evolution_);
  }
  outcome.peak_memory_bytes = comm.max(peak_resident_bytes());
  return outcome;
}

}  // namespace strata
