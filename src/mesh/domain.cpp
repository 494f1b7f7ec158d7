#include "src/mesh/domain.hpp"

#include <algorithm>
#include <climits>

namespace strata {
namespace {

int floor_divide(int n, int divisor) { return n / divisor - (n % divisor < 0 ? 1 : 0); }

}  // namespace

double Domain::cell_volume() const {
  double volume = 1;
  for (int axis = 0; axis < dimensions; ++axis) volume *= width(axis);
  return volume;
}

Domain Domain::refined(int levels) const {
  Domain finer = *this;
  for (int axis = 0; axis < dimensions; ++axis) finer.cells[axis] <<= levels;
  return finer;
}

Box Domain::box_within_boundaries() const {
  Box inside = box();
  for (int axis = 0; axis < dimensions; ++axis) {
    if (!is_periodic(axis)) continue;
    inside.lower[axis] = INT_MIN;
    inside.upper[axis] = INT_MAX;
  }
  return inside;
}

std::vector<PeriodicImage> Domain::periodic_images(const CellSet& set) const {
  std::vector<PeriodicImage> images;
  if (set.empty()) return images;
  const Box bounds = set.bounds();
  if (box().holds(bounds)) {
    images.push_back({set, {}});
    return images;
  }
  Box copies{{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < dimensions; ++axis) {
    if (!is_periodic(axis)) continue;
    copies.lower[axis] = floor_divide(bounds.lower[axis], cells[axis]);
    copies.upper[axis] = floor_divide(bounds.upper[axis] - 1, cells[axis]) + 1;
  }
  CellSet(copies).for_each([&](const Cell& copy) {
    const Cell back{copy[0] * cells[0], copy[1] * cells[1], copy[2] * cells[2]};
    CellSet part = set.clipped({back, back + cells});
    if (back != Cell{}) part = part.shifted(-back);
    if (!part.empty()) images.push_back({std::move(part), back});
  });
  return images;
}

CellSet Domain::wrapped(const CellSet& set) const {
  if (!is_periodic(0) && !is_periodic(1) && !is_periodic(2)) return set.clipped(box());
  std::vector<CellSet> images;
  for (PeriodicImage& image : periodic_images(set)) images.push_back(std::move(image.cells));
  return union_of(std::move(images));
}

Cell Domain::wrapped_cell(Cell cell) const {
  for (int axis = 0; axis < dimensions; ++axis) {
    if (is_periodic(axis)) cell[axis] -= floor_divide(cell[axis], cells[axis]) * cells[axis];
  }
  return cell;
}

Point Domain::on_side(int face, const Cell& cell) const {
  Cell nearest = wrapped_cell(cell);
  for (int axis = 0; axis < 3; ++axis)
    nearest[axis] = std::clamp(nearest[axis], 0, cells[axis] - 1);
  Point place = centre(nearest);
  place[face / 2] = (face % 2 == 0 ? lower : upper)[face / 2];
  return place;
}

BoundarySource Domain::boundary_source(Cell cell) const {
  int reversed = 0;
  for (int axis = 0; axis < dimensions; ++axis) {
    int& index = cell[axis];
    // In a domain one cell wide, a mirror image can lie beyond the opposite side.
    while (!is_periodic(axis) && (index < 0 || index >= cells[axis])) {
      const int side = index < 0 ? 0 : 1;
      const int edge = side * cells[axis];
      if (is_wall(boundary[2 * axis + side])) {
        index = (edge - index) + edge - 1;
        reversed ^= 1 << axis;
      } else {
        index = edge - side;
      }
    }
  }
  return {cell, reversed};
}

}  // namespace strata
