// Reductions over this rank's leaves. They run on the device, and only their results reach the
// host. This header needs no device compiler.
#pragma once

#include <memory>

#include "kernels/scheme/fraction_range.hpp"
#include "kernels/totals/exact_sum.hpp"
#include "src/evolve/host_fields.hpp"

namespace strata {

class DeviceSums;
class DivergenceGauge;
class Hierarchy;
struct StepContext;

/// By each of the equations' own primitives, L1 norms in which a leaf is weighted by its volume.
struct ErrorSums {
  ExactSums error, exact;
};

/// See kernels/totals/divergence.hpp.
struct DivergenceSums {
  ExactSums sums;
  double largest;
};

/// Sets the equations' own primitives of a leaf to their exact values.
using ExactSolution = std::function<void(const Level&, const Cell&, CellValues&)>;

/// No member but divergence() is collective.
class Reductions {
 public:
  Reductions(const StepContext& context, const Hierarchy& hierarchy, int window_cells);
  ~Reductions();

  /// In the order of InventoryLayout. It waits once, and allocates only after the mesh changes.
  ExactSums inventory() const;

  /// The sum, modulo 2^64, of the hash of every leaf's first `fields` fields.
  std::uint64_t checksum(int fields) const;
  /// The same for self-gravity's potentials: see Potential.
  std::uint64_t checksum_of_potentials(int fields) const;

  /// Of each tracer. With no leaves, they run from infinity to minus infinity.
  std::vector<FractionRange> tracer_ranges() const;

  /// The exact values go to the device a window at a time.
  ErrorSums errors(const ExactSolution& exact) const;

  /// Of the system's solenoidal vector, between global steps. It fills the levels' Exteriors.
  DivergenceSums divergence() const;

 private:
  const StepContext& context_;
  const Hierarchy& hierarchy_;
  int window_cells_;
  std::unique_ptr<DeviceSums> inventory_;
  std::unique_ptr<DivergenceGauge> divergence_;  ///< null without a solenoidal vector
};

}  // namespace strata
