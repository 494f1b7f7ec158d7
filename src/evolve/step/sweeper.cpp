#include "src/evolve/step/sweeper.hpp"

#include <algorithm>

#include "src/parallel/profile.hpp"

namespace strata {

Sweeper::Sweeper(const Mesh& mesh, const System& system, Traversal traversal, bool has_plain_sides)
    : system_(system), traversal_(traversal), has_plain_sides_(has_plain_sides) {
  assert(traversal != Traversal::kAuto);
  if (traversal == Traversal::kFused) fused_.emplace(system.kernels().fused_scratch_bytes());
  fit(mesh);
}

void Sweeper::fit(const Mesh& mesh) {
  if (traversal_ != Traversal::kStaged) return;
  int cells = 0;
  for (const Level& level : mesh.levels()) cells = std::max(cells, level.storage.end());
  if (!staged_ || length_of(staged_->marks) < cells)
    staged_.emplace(system_, mesh.dimensions(), cells);
}

SweepPlan Sweeper::plan(const Level& level, const CellSet& cells) const {
  if (fused_) return plan_fused(level, cells, worker_count(), is_timing_kernels());
  if (is_tiled()) return plan_tiled(level, cells, system_, reads_boundary_cells());
  return plan_staged(level, cells);
}

void Sweeper::sweep(const SweepPlan& plan, const SweepTask& task, const Device& instance) {
  if (is_tiled()) {
    system_.kernels().sweep(std::get<TiledPlan>(plan), task, instance);
  } else if (fused_) {
    system_.kernels().sweep(std::get<FusedPlan>(plan), *fused_, task);
    count_lanes(std::get<FusedPlan>(plan).lanes);
  } else {
    system_.kernels().sweep(std::get<StagedPlan>(plan), *staged_, task);
  }
}

}  // namespace strata
