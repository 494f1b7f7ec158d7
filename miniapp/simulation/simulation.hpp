// One run, from its set-up to its outcome. All members are collective.
#pragma once

#include <functional>

#include "miniapp/restart/resume.hpp"
#include "miniapp/simulation/mesh_history.hpp"
#include "src/evolve/diagnostics/divergence.hpp"
#include "src/parallel/profile.hpp"

namespace strata {

inline constexpr double kAllowedDrift = 1e-12;

struct GravityOutcome {
  GravityRecord record;  ///< it counts the timed steps, or the first solve if there were none
  std::vector<double> last_residuals;
  std::uint64_t checksum;       ///< of the potential
  double energy, energy_error;  ///< see measure_binding_error(); NaN after a breakdown
};

struct Outcome {
  Clock clock;
  std::optional<std::string> breakdown;   ///< why the run could not go on
  std::optional<std::string> stopped_by;  ///< what asked it to end early
  std::uint64_t checksum = 0;
  std::optional<std::uint64_t> checksum_without_tracers;  ///< if there are any
  std::int64_t timed_steps = 0;
  double timed_seconds = 0;
  double cell_updates_per_second = 0;
  std::vector<Drift> drifts;  ///< NaN after a breakdown
  std::map<std::string, double> errors;
  std::vector<Check> checks;
  std::vector<RegionTime> timers;
  std::vector<TrafficReport> traffic;
  std::int64_t peak_memory_bytes = 0;
  std::optional<Profile> profile;
  std::vector<MeshSample> mesh_history;  ///< empty for a static mesh
  CollectiveCounts collectives;  ///< from the start of the first timed step to the end of the last
  std::vector<NetInflow> through_sides;  ///< by field
  Measurements measurements;
  std::optional<GravityOutcome> gravity;
  std::optional<Divergence> divergence;  ///< of the system's solenoidal vector

  /// By the fused traversal's loop, the share of its lanes that served a leaf's stage. The first
  /// entry is the leaves' share of the swept cells. Empty without a profile of that traversal.
  std::vector<std::pair<std::string, double>> useful_lanes() const;

  bool passed() const;
  /// Whether any check applied beyond those of conservation, which every run has.
  bool has_own_check() const;
  /// These give a measured NaN, which fails any check, if there is none that applies.
  double drift(const std::string& quantity) const;
  double error(const std::string& field) const;
  Check check(const std::string& name_start) const;
};

class Simulation {
 public:
  /// Builds the mesh and the initial state, or takes both from a checkpoint. The set-up must
  /// outlive it.
  Simulation(const Communicator& comm, Setup& setup, const Resumption* resumption = nullptr);

  const Mesh& mesh() const { return mesh_; }
  const Evolution& evolution() const { return evolution_; }
  const Budget& budget() const { return budget_; }
  const Measurements& measurements() const { return measurements_; }
  Timers& timers() { return timers_; }

  /// One global step. Throws RunError if the run breaks down.
  void step();

  /// Steps to `until`, or to time.max_steps, or until the run breaks down or `after_step`, which is
  /// not timed, returns false.
  void run(double until, const std::function<bool()>& after_step = {});
  void run() { run(setup_.settings.time.end); }

  bool has_reached(double time) const;
  bool has_broken_down() const { return breakdown_.has_value(); }
  /// Whether that was because the mesh outgrew the memory. The run then stands at the end of its
  /// last whole step, and can resume from a checkpoint.
  bool has_outgrown_memory() const { return has_outgrown_memory_; }

  Outcome assess() const;

  /// Writes the exact solution at the leaves as a table. Without one, says why instead.
  WhyNot write_exact_table(const std::string& path) const;

 private:
  void set_initial_state();
  void measure() { setup_.problem->measure(evolution_, budget_, measurements_); }
  GravityOutcome assess_gravity() const;

  Setup& setup_;
  Timers timers_;
  std::vector<CellSet> first_split_;  ///< until the first adaptive mesh is made
  Mesh mesh_;
  std::optional<Adaptation> adaptation_;
  Evolution evolution_;
  MeshHistory mesh_history_;
  Budget budget_;
  Measurements measurements_;
  std::optional<std::string> breakdown_;
  bool has_outgrown_memory_ = false;
  std::int64_t timed_steps_ = 0, timed_updates_ = 0;
  double timed_seconds_ = 0;
  CollectiveCounts timed_collectives_;
};

/// Full two-stage updates of leaves in one global step of a static mesh.
std::int64_t updates_per_step(const Mesh& mesh);

}  // namespace strata
