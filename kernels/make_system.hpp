// Compiles every kernel for one type of equations. Include it in one source file for each system:
// it is slow to compile, and needs the device compiler.
#pragma once

#include <memory>

#include "kernels/atmosphere/prolong.hpp"
#include "kernels/fused/sweep.hpp"
#include "kernels/levels/predict.hpp"
#include "kernels/levels/prolong.hpp"
#include "kernels/levels/prolong_from_rates.hpp"
#include "kernels/levels/prolong_lanes.hpp"
#include "kernels/recovery/fallback.hpp"
#include "kernels/recovery/floor.hpp"
#include "kernels/refinement/tagging.hpp"
#include "kernels/sides/fill.hpp"
#include "kernels/staged/sweep.hpp"
#include "kernels/system_kernels.hpp"
#include "kernels/system_of.hpp"
#include "kernels/tiled/sweep.hpp"
#include "kernels/totals/sources.hpp"

namespace strata {

template <class Equations>
class CompiledSystem : public SystemOf<Equations>, SystemKernels {
 public:
  using SystemOf<Equations>::SystemOf;
  using SystemOf<Equations>::scheme;

  const SystemKernels& kernels() const override { return *this; }

 private:
  Scheme<Equations> scheme_for([[maybe_unused]] const SweepTask& task) const {
    Scheme<Equations> for_task = scheme();
    if constexpr (Equations::kTakesSignalSpeed)
      for_task.equations.take_signal_speed(task.signal_speed, 1 / task.inverse_widths.largest());
    return for_task;
  }

  void sweep(const StagedPlan& plan, const StagedWorkspace& workspace,
             const SweepTask& task) const override {
    staged::sweep(scheme_for(task), plan, workspace, task);
  }
  void sweep(const FusedPlan& plan, FusedWorkspace& workspace,
             const SweepTask& task) const override {
    fused::sweep(scheme_for(task), plan, workspace, task);
  }
  void sweep(const TiledPlan& plan, const SweepTask& task, const Device& instance) const override {
    tiled::sweep(scheme_for(task), plan, task, instance);
  }
  std::size_t fused_scratch_bytes() const override { return fused::scratch_bytes(scheme()); }

  void predict_leaves(const Spans& leaves, double dt, const Field& state, const Field& rate,
                      const Field& predicted, const MaxInverseDt& largest) const override {
    launch("strata::predict_leaves", leaves,
           PredictLeaves<Equations>{{}, scheme(), dt, state, rate, predicted, largest});
  }
  void predict_covered(const Spans& covered, double dt, const Field& state, const Field& rate,
                       const Field& predicted, const Job<ImposeFineFluxes>& beside) const override {
    const char* label = "strata::predict_covered";
    const PredictCovered<Equations> body{{}, scheme(), dt, state, rate, predicted};
    launch(merged(label, job_on(label, covered, body), beside));
  }

  void measure_inverse_dt(const Spans& cells, const InverseWidths& inverse_widths,
                          const Field& conserved, const MaxInverseDt& largest) const override {
    launch("strata::measure_signal", cells,
           MeasureInverseDt<Equations>{{}, scheme().equations, inverse_widths, conserved, largest});
  }

  void add_sources(const Spans& cells, double weight, const Field& conserved,
                   const BoundaryAndSourceTotals& totals) const override {
    strata::add_sources(scheme().equations, cells, weight, conserved, totals);
  }

  void extrapolate_parents(int cells, const Field& conserved, const Field& rate, double elapsed,
                           const Field& primitive) const override {
    strata::extrapolate_parents(scheme(), cells, conserved, rate, elapsed, primitive);
  }
  void prolong(int dimensions, const List<Family>& families, const Field& parent_primitive,
               const Field& parent_start, const Field& fine_conserved) const override {
    strata::prolong(scheme(), dimensions, families, parent_primitive, parent_start, fine_conserved);
  }
  void prolong_from_rates(const List<Family>& families, const ParentsAtBoundary& boundary,
                          const Field& parent_conserved, const Field& parent_rate, double elapsed,
                          const Field& fine_conserved) const override {
    launch("strata::prolong", length_of(families),
           ProlongFromRates<Equations>{scheme(), families, boundary, parent_conserved, parent_rate,
                                       elapsed, fine_conserved});
  }
  void prolong_conservatively(const List<Family>& families, const Field& parent_conserved,
                              const Field& fine_conserved) const override {
    strata::prolong_conservatively(scheme(), families, parent_conserved, fine_conserved);
  }

  void prolong_atmosphere(const List<Family>& families, const InverseWidths& parent_widths,
                          const Field& parent_primitive, const Field& parent_start,
                          const Field& fine_conserved) const override {
    strata::prolong_atmosphere(scheme(), families, parent_widths, parent_primitive, parent_start,
                               fine_conserved);
  }
  void prolong_atmosphere_conservatively(const List<Family>& families,
                                         const InverseWidths& parent_widths,
                                         const Field& parent_conserved,
                                         const Field& fine_conserved) const override {
    strata::prolong_atmosphere_conservatively(scheme(), families, parent_widths, parent_conserved,
                                              fine_conserved);
  }

  void fill_sides(const List<SideCell>& cells, const InverseWidths& inverse_widths,
                  const Field& conserved) const override {
    launch("strata::fill_sides", length_of(cells),
           FillSides<Equations>{scheme().equations, inverse_widths, cells, conserved});
  }

  void tag(const FieldIndicator& indicator, const TagJob& job) const override {
    tag_by_fields(scheme().equations, indicator, job);
  }

  std::vector<int> find_unphysical(const Spans& cells, const InverseWidths& inverse_widths,
                                   const Field& conserved) const override {
    return fallback::find_unphysical(scheme().equations, cells, inverse_widths, conserved);
  }
  void redo_faces(const List<RedoneCell>& cells, const SweepTask& task) const override {
    fallback::redo_faces(scheme_for(task), cells, task);
  }
  void apply_floor(const List<int>& cells, const SweepTask& task, double weight,
                   const DeviceSums& sums) const override {
    fallback::apply_floor(scheme().equations, cells, task, weight, sums);
  }

  void add_inventory(const Spans& cells, const InventoryLayout& layout, double volume,
                     const Field& conserved, const DeviceSums& sums) const override {
    sums.add("strata::inventory", cells, layout.count,
             InventoryTerms<Equations>{scheme().equations, layout, volume, conserved});
  }
  void add_errors(const ExactCells& exact, double volume, const Field& conserved,
                  const DeviceSums& sums) const override {
    sums.add("strata::errors", length_of(exact.indices), kErrorGroups,
             ErrorTerms<Equations>{scheme().equations, exact, volume, conserved});
  }
};

/// It touches no device, so it may be called before Kokkos has started.
template <class Equations>
std::shared_ptr<const System> make_system(const Equations& equations,
                                          const SchemeOptions& options) {
  return std::make_shared<CompiledSystem<Equations>>(equations, options);
}

}  // namespace strata
