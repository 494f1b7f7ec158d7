// A flow's gravitational potential, as the host sees it. This header needs no device compiler.
#pragma once

#include "src/evolve/host_fields.hpp"
#include "src/gravity/record.hpp"

namespace strata {

class Hierarchy;

/// In tables and snapshots.
inline constexpr const char* kPotentialName = "potential";

/// Each leaf has this many fields: its potential now, and that of the solve before.
inline constexpr int kPotentialFields = 2;

/// What a run needs to go on with the same bits.
struct StoredPotential {
  CellWriter write;          ///< sets the leaves' fields
  std::vector<double> past;  ///< from Potential::past()
};

/// Takes a leaf's conserved fields and its potential.
using LeafAndPotentialReader =
    std::function<void(const Level&, const Cell&, const CellValues&, double)>;

class Potential {
 public:
  Potential(const Hierarchy& hierarchy, int window_cells)
      : hierarchy_(hierarchy), window_cells_(window_cells) {}

  /// Collective. Once the leaves have their states: takes a stored potential, or solves for one.
  void start(const StoredPotential* stored) const;

  /// Shows the host the fields of this rank's cells on a level that have these storage indices.
  void read_cells(int level, const std::vector<int>& indices, const HostCellWork& read) const;
  /// Their potentials now.
  std::vector<double> values(int level, const std::vector<int>& indices) const;

  /// The rest of what the next steps depend on. Its length is always the same.
  std::vector<double> past() const;

  /// Collective. The gravitational part of the flow's total: half the sum of each leaf's mass, less
  /// the mean if no side is isolated, times its potential.
  double binding() const;

  /// With its images in walls, as of the last solve. A side must be isolated.
  Point centre_of_mass() const;

  const Solve& last_solve() const;
  /// Collective.
  GravityRecord record() const;
  void forget_counts() const;

 private:
  const Hierarchy& hierarchy_;
  int window_cells_;
};

}  // namespace strata
