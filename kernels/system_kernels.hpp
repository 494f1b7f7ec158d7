// The kernels that depend on the equations. Each call launches them for a whole list of cells, so
// the cost of a virtual call does not count. Those that write fields write the tracers too.
#pragma once

#include <vector>

#include "kernels/fused/plan.hpp"
#include "kernels/levels/family.hpp"
#include "kernels/levels/flux_registers.hpp"
#include "kernels/recovery/redone_cell.hpp"
#include "kernels/refinement/tag_job.hpp"
#include "kernels/sides/side_cell.hpp"
#include "kernels/staged/plan.hpp"
#include "kernels/system.hpp"
#include "kernels/tiled/plan.hpp"
#include "kernels/totals/boundary_and_source.hpp"
#include "kernels/totals/errors.hpp"
#include "kernels/totals/inventory.hpp"

namespace strata {

class SystemKernels {
 public:
  /// One Runge-Kutta stage on a plan's cells. The traversals give the same bits.
  virtual void sweep(const StagedPlan& plan, const StagedWorkspace& workspace,
                     const SweepTask& task) const = 0;
  virtual void sweep(const FusedPlan& plan, FusedWorkspace& workspace,
                     const SweepTask& task) const = 0;
  /// This needs no workspace, so two sweeps may run at once on different instances.
  virtual void sweep(const TiledPlan& plan, const SweepTask& task,
                     const Device& instance) const = 0;
  /// What one thread of the fused traversal needs.
  virtual std::size_t fused_scratch_bytes() const = 0;

  /// predicted = state + dt * rate, which may overwrite the rate. An unphysical result raises
  /// `largest` to kUnphysical.
  virtual void predict_leaves(const Spans& leaves, double dt, const Field& state, const Field& rate,
                              const Field& predicted, const MaxInverseDt& largest) const = 0;
  /// The same for covered cells, which keep their state where the result would be unphysical.
  /// `beside` is a job on other cells that shares the launch. It may be empty.
  virtual void predict_covered(const Spans& covered, double dt, const Field& state,
                               const Field& rate, const Field& predicted,
                               const Job<ImposeFineFluxes>& beside) const = 0;

  /// Raises `largest` to the cells' inverse time steps, as a second stage that wrote them would.
  virtual void measure_inverse_dt(const Spans& cells, const InverseWidths& inverse_widths,
                                  const Field& conserved, const MaxInverseDt& largest) const = 0;

  /// Adds `weight` times the cells' source terms to the totals.
  virtual void add_sources(const Spans& cells, double weight, const Field& conserved,
                           const BoundaryAndSourceTotals& totals) const = 0;

  /// The primitives of `cells` coarse cells, at `elapsed` after the start of their step; a cell
  /// that would be unphysical then keeps its state. At the start itself, the rate has no effect.
  /// `primitive` has System::primitive_count() fields.
  virtual void extrapolate_parents(int cells, const Field& conserved, const Field& rate,
                                   double elapsed, const Field& primitive) const = 0;
  /// Interpolates parents' primitives with plain minmod slopes, which keeps every child positive.
  /// `parent_start` has the conserved states at the start of the step, for a StandingShock.
  /// It is for CPUs only.
  virtual void prolong(int dimensions, const List<Family>& families, const Field& parent_primitive,
                       const Field& parent_start, const Field& fine_conserved) const = 0;
  /// Both of these in one launch, with the parents' boundary filled in between.
  virtual void prolong_from_rates(const List<Family>& families, const ParentsAtBoundary& boundary,
                                  const Field& parent_conserved, const Field& parent_rate,
                                  double elapsed, const Field& fine_conserved) const = 0;
  /// Interpolates conserved states, so that the children's mean is their parent. Each family must
  /// list all its children.
  virtual void prolong_conservatively(const List<Family>& families, const Field& parent_conserved,
                                      const Field& fine_conserved) const = 0;

  /// In place of prolong() and prolong_conservatively(), if System::is_well_balanced().
  virtual void prolong_atmosphere(const List<Family>& families, const InverseWidths& parent_widths,
                                  const Field& parent_primitive, const Field& parent_start,
                                  const Field& fine_conserved) const = 0;
  virtual void prolong_atmosphere_conservatively(const List<Family>& families,
                                                 const InverseWidths& parent_widths,
                                                 const Field& parent_conserved,
                                                 const Field& fine_conserved) const = 0;

  /// Fills cells beyond the domain's boundary from those inside.
  virtual void fill_sides(const List<SideCell>& cells, const InverseWidths& inverse_widths,
                          const Field& conserved) const = 0;

  /// Tags cells by a built-in indicator of the equations' own fields.
  virtual void tag(const FieldIndicator& indicator, const TagJob& job) const = 0;

  /// The storage indices of the listed cells whose state is unphysical, in no set order.
  virtual std::vector<int> find_unphysical(const Spans& cells, const InverseWidths& inverse_widths,
                                           const Field& conserved) const = 0;
  /// Changes a finished task's output and flux registers to what first-order fluxes on the listed
  /// faces would have given. The two sides of a face compute the same change.
  virtual void redo_faces(const List<RedoneCell>& cells, const SweepTask& task) const = 0;
  /// If System::has_floor(): puts the cells with these storage indices on the floor, in a finished
  /// task's output. It adds `weight` times the changes to the sums, by field.
  virtual void apply_floor(const List<int>& cells, const SweepTask& task, double weight,
                           const DeviceSums& sums) const = 0;

  /// Adds cells of this volume to the sums of an inventory.
  virtual void add_inventory(const Spans& cells, const InventoryLayout& layout, double volume,
                             const Field& conserved, const DeviceSums& sums) const = 0;
  /// Adds them to the sums that ErrorGroup lists.
  virtual void add_errors(const ExactCells& exact, double volume, const Field& conserved,
                          const DeviceSums& sums) const = 0;

 protected:
  ~SystemKernels() = default;
};

}  // namespace strata
