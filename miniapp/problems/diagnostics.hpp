// Measurements of the fluid that checks share. All are collective, and ignore the partition.
#pragma once

#include <functional>
#include <optional>

#include "miniapp/problems/evolution.hpp"

namespace strata {

/// A number for a leaf, from its level's domain, its cell and its primitives, tracers included.
using LeafMeasure = std::function<double(const Domain&, const Cell&, const CellValues&)>;

/// The sum of the measure times the volume.
double integral_over_leaves(const Flow& flow, const LeafMeasure& measure);
double maximum_over_leaves(const Flow& flow, const LeafMeasure& measure);

/// The same for a gas, from its primitive state.
using LeafQuantity = std::function<double(const Domain&, const Cell&, const State&)>;
double integral(const Evolution& evolution, const LeafQuantity& quantity);
double maximum(const Evolution& evolution, const LeafQuantity& quantity);

/// A reflection of the domain onto itself.
struct Mirror {
  int axis;
  int swapped_with;  ///< another axis, for a reflection in their diagonal; or `axis` itself

  static Mirror along(int axis) { return {axis, axis}; }
  static Mirror diagonal() { return {0, 1}; }
};

/// The largest difference in any conserved field, tracers and auxiliaries aside, between a leaf and
/// its mirror image, over the largest such field. Nothing if the domain lacks the symmetry, and
/// infinite if the leaves do. MHD's image may have its whole magnetic field reversed.
std::optional<double> asymmetry(const Flow& flow, Mirror mirror);

}  // namespace strata
