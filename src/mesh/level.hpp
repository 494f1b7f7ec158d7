// One rank's part of one level: the paper's "mesh", with its four submeshes.
#pragma once

#include <array>
#include <cstdint>

#include "src/mesh/route.hpp"

namespace strata {

/// The level's computational cells that this rank stores.
struct Interior {
  CellSet proper;    ///< owned by this rank
  CellSet ghost;     ///< copies of other ranks' cells, and of cells across periodic sides
  CellSet exchange;  ///< the proper cells that are ghosts on other ranks
  Route ghost_route;
};

/// The stored cells that lie outside the level.
struct Exterior {
  CellSet coarse_fine;  ///< prolonged from the coarser level
  CellSet wall;         ///< the released name of boundary()

  /// The cells beyond the sides that are not periodic.
  const CellSet& boundary() const { return wall; }
};

/// The link to the coarser level, in that level's coordinates.
struct Parents {
  CellSet proper;       ///< the parents of this rank's proper cells
  Partition homes;      ///< the released name of partition()
  Numbering stencil;    ///< the cells that prolongation of the Exterior reads
  Route prolongation;   ///< brings the stencil from its owners
  CellSet of_exterior;  ///< the parents of the coarse/fine Exterior

  /// Which rank has each cell's children.
  const Partition& partition() const { return homes; }
};

/// The link to the finer level.
struct Children {
  CellSet covered;    ///< the proper and ghost cells that are split
  Route restriction;  ///< brings each covered cell the mean of its children
  Route fine_fluxes;  ///< part f: the covered cells across face f of this rank's leaves
};

/// By face f, the leaves whose face f is of one kind, numbered as the slots of those faces.
using FaceSlots = std::array<Numbering, 6>;

inline int face_count(const FaceSlots& slots) { return slots.back().end() - slots.front().first(); }

/// The faces that have a flux register, since their fluxes matter outside the level's own update.
/// They are in the order of their slots.
struct RegisteredFaces {
  FaceSlots inner;  ///< shared with the finer level
  FaceSlots outer;  ///< shared with the coarser level
  FaceSlots wall;   ///< the released name of boundary()

  const FaceSlots& boundary() const { return wall; }
  int slot_count() const { return wall.back().end(); }
};

using TappedFaces = RegisteredFaces;  ///< its released name

/// Counts over all ranks.
struct LevelCensus {
  std::int64_t cells = 0;
  std::int64_t leaves = 0;
  double imbalance = 1;  ///< the largest rank's cells over the mean of those that share the level
  int ranks = 1;         ///< that share the level
};

inline double imbalance_of(std::int64_t largest, std::int64_t total, int ranks) {
  return static_cast<double>(largest) * ranks / static_cast<double>(total);
}

struct Level {
  int number = 0;
  Domain domain;
  Partition homes;  ///< the released name of partition()
  Interior interior;
  Exterior exterior;
  Parents parents;
  Children children;
  CellSet leaves;     ///< the proper cells that are not split
  Numbering storage;  ///< Interior and Exterior together, so that rows are unbroken
  RegisteredFaces faces;
  LevelCensus census;

  /// Which rank owns each cell.
  const Partition& partition() const { return homes; }

  /// The proper and ghost cells that are not split.
  CellSet visible_leaves() const { return (interior.proper | interior.ghost) - children.covered; }
};

}  // namespace strata
