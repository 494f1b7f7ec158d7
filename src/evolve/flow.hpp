// A system's fields on a mesh, and their advance in time. This header needs no device compiler.
#pragma once

#include <memory>

#include "kernels/totals/exact_sum.hpp"
#include "src/evolve/diagnostics/reductions.hpp"
#include "src/evolve/execution.hpp"
#include "src/evolve/forcing.hpp"
#include "src/evolve/gravity/potential.hpp"
#include "src/evolve/host_fields.hpp"
#include "src/evolve/regrid/adaptation.hpp"
#include "src/evolve/step/step_control.hpp"
#include "src/mesh/mesh.hpp"
#include "src/parallel/network.hpp"

namespace strata {

class Subcycling;

/// Copies of this size already hide a copy's fixed cost, and larger ones would take more memory.
inline constexpr std::int64_t kMaxWindowBytes = 1 << 20;

struct StepOptions {
  double cfl;  ///< the Courant factor
  bool positivity_fallback = true;
  Execution execution = {};
  /// The most bytes of fields that pass between host and device at once, up to kMaxWindowBytes.
  std::int64_t window_bytes = kMaxWindowBytes;
  Forcing forcing = {};
};

/// An unphysical state that the positivity fallback cannot rescue makes every rank throw a RunError
/// that names the cell. A step or a regrid whose mesh would not fit in memory throws MeshTooLarge.
/// If Adaptation::undoes_steps(), it leaves the flow as it was before the call.
class Flow {
 public:
  /// Collective. The mesh, the timers and any adaptation, which is of this mesh, must outlive it.
  Flow(const Mesh& mesh, std::shared_ptr<const System> system, const StepOptions& options,
       Timers& timers, const Adaptation* adaptation = nullptr);
  ~Flow();

  const Mesh& mesh() const;
  const System& system() const { return *system_; }
  const StepOptions& options() const { return options_; }
  const Clock& clock() const;
  Network& network() const;

  /// Collective. Sets every leaf, and from them the covered and ghost cells. If the clock has no
  /// ranges for the tracers, it gets those of these leaves.
  void write_cells(const CellWriter& write, const Clock& clock);
  /// The same, with a potential that was stored. Otherwise self-gravity solves for one.
  void write_cells(const CellWriter& write, const Clock& clock, const StoredPotential& potential);
  /// The same through a host copy of each whole level.
  void write_levels(const LevelWriter& write, const Clock& clock);
  /// The same at t = 0, leaf by leaf. If `write` throws InputError on any rank, all do.
  void write_leaves(const LeafWriter& write);

  /// Collective. Takes one step of level 0, which ends at or before `stop_time`.
  void step(double stop_time);

  /// Collective. Adapts all levels to the present state, and says whether any changed.
  /// Steps do this for themselves. It needs an adaptation.
  bool regrid();

  /// Shows the host those of this rank's cells on a level that have these storage indices.
  void read_cells(int level, const std::vector<int>& indices, const HostCellWork& read) const;
  /// Shows it a copy of all this rank's fields on a level.
  void read_fields(int level, const HostFieldWork& read) const;
  /// Visits this rank's leaves, level by level in storage order.
  void read_leaves(const LeafReader& read) const;
  /// The same, with each leaf's potential, which is 0 without self-gravity.
  void read_leaves_with_potential(const LeafAndPotentialReader& read) const;

  /// Null without self-gravity.
  const Potential* potential() const { return potential_.get(); }

  const Reductions& reductions() const { return reductions_; }
  /// By field, this rank's part of what boundaries and source terms have added to the total.
  ExactSums boundary_and_source_totals() const;
  /// The source terms' part of that.
  ExactSums source_totals() const;

 private:
  void write_states(const CellWriter& write);
  void start_from_leaves(Clock clock, const StoredPotential* potential = nullptr);

  std::shared_ptr<const System> system_;
  StepOptions options_;
  int window_cells_;
  std::unique_ptr<Subcycling> subcycling_;
  Reductions reductions_;
  std::unique_ptr<Potential> potential_;
};

/// The released name of Flow::read_leaves() for a visitor that overwrites the values.
template <class Visit>
void visit_leaf_values(const Flow& flow, const Visit& visit) {
  CellValues values;
  flow.read_leaves([&](const Level& level, const Cell& cell, const CellValues& conserved) {
    visit(level, cell, values = conserved);
  });
}

}  // namespace strata
