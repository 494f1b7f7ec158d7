// A regrid: tagging cells, rebuilding the finer levels, and moving the fields onto them.
#pragma once

#include <optional>

#include "src/evolve/hierarchy.hpp"
#include "src/evolve/regrid/adaptation.hpp"

namespace strata {

/// A regrid keeps its *base* level and all coarser ones fixed, and rebuilds the finer ones.
/// `coarsest` is the coarsest level that is between two steps. The finer ones are then too, and the
/// coarser ones are in the middle of a step.
class Regridder {
 public:
  /// `adaptation` is null for a static mesh.
  Regridder(StepContext& context, Hierarchy& hierarchy, const Adaptation* adaptation, double cfl);

  /// The base of the regrid that is due before these levels step, if one is.
  std::optional<int> base_due(int coarsest) const;

  /// Collective. Says whether any level changed. The objects of `base` and of coarser levels, and
  /// the couplings between them, stay where they are.
  bool regrid(int base, int coarsest);

  bool is_adaptive() const { return adaptation_ != nullptr; }

 private:
  int tagged_levels() const;
  std::vector<CellSet> find_tags(int base, int coarsest);
  void follow(int base, const std::vector<LevelChange>& changes);

  StepContext& context_;
  Hierarchy& hierarchy_;
  const Adaptation* adaptation_;
  int interval_;  ///< a level's steps between its regrids
  std::optional<FrequentAllocations> allocations_;
};

}  // namespace strata
