// The box that the mesh fills, at one level's resolution, and what lies beyond its sides.
#pragma once

#include <array>
#include <vector>

#include "src/mesh/cell_set.hpp"

namespace strata {

using Point = std::array<double, 3>;

enum class Boundary {
  kPeriodic,
  kReflecting,
  kOutflow,
  kInflow,       ///< takes the problem's state
  kDiode,        ///< outflow where the flow moves outwards, and a wall elsewhere
  kHydrostatic,  ///< a wall of a well-balanced atmosphere
  kProblem,      ///< follows the problem's own rule
};

inline bool is_wall(Boundary side) {
  return side == Boundary::kReflecting || side == Boundary::kHydrostatic;
}

/// Part of a set, moved into the domain. Shifting it by `back` returns it to where it was.
struct PeriodicImage {
  CellSet cells;
  Cell back;
};

/// The cell whose state a cell beyond a boundary takes, and the axes (as bits) that reflect it.
struct BoundarySource {
  Cell cell;
  int reversed;
};

/// Coordinates run on past a periodic side, so only the other sides are *boundaries*.
struct Domain {
  int dimensions = 1;
  Cell cells{1, 1, 1};
  Point lower{}, upper{};              ///< zero along absent axes
  std::array<Boundary, 6> boundary{};  ///< by face

  bool is_periodic(int axis) const {
    return axis < dimensions && boundary[2 * static_cast<std::size_t>(axis)] == Boundary::kPeriodic;
  }
  Box box() const { return {{}, cells}; }
  double length(int axis) const { return upper[axis] - lower[axis]; }
  double middle(int axis) const { return 0.5 * (lower[axis] + upper[axis]); }
  double width(int axis) const { return length(axis) / cells[axis]; }
  double cell_volume() const;

  /// Measured from the middle, so a domain that is symmetric about 0 has symmetric centres.
  double centre(int axis, int index) const {
    return middle(axis) + (index + 0.5 - 0.5 * cells[axis]) * width(axis);
  }
  /// The lower edge of a cell.
  double edge(int axis, int index) const {
    return middle(axis) + (index - 0.5 * cells[axis]) * width(axis);
  }
  Point centre(const Cell& cell) const {
    return {centre(0, cell[0]), centre(1, cell[1]), centre(2, cell[2])};
  }

  /// The centre of the face of a side that is nearest to a cell.
  Point on_side(int face, const Cell& cell) const;

  /// The domain at the resolution of a level that is `levels` finer.
  Domain refined(int levels = 1) const;

  /// It has no end along a periodic axis.
  Box box_within_boundaries() const;
  CellSet within_boundaries(const CellSet& set) const {
    return set.clipped(box_within_boundaries());
  }
  /// Cuts a set at the periodic sides, and drops what lies beyond boundaries.
  std::vector<PeriodicImage> periodic_images(const CellSet& set) const;
  /// The union of the set's periodic images.
  CellSet wrapped(const CellSet& set) const;
  /// The same place, with its coordinates along periodic axes brought into the domain.
  Cell wrapped_cell(Cell cell) const;
  /// Walls mirror, and every other side copies its last cell.
  BoundarySource boundary_source(Cell cell) const;

  // Released names.
  CellSet within_walls(const CellSet& set) const { return within_boundaries(set); }
  BoundarySource wall_source(Cell cell) const { return boundary_source(cell); }
};

using WallSource = BoundarySource;  ///< its released name

}  // namespace strata
