// What acts on a flow beside its equations and the plain sides of its domain.
#pragma once

#include "kernels/forcing.hpp"
#include "kernels/system.hpp"
#include "src/gravity/options.hpp"
#include "src/mesh/shape.hpp"

namespace strata {

/// A part of a side that is of another kind: the faces whose centres the shape holds.
struct SidePatch {
  int face;
  Shape shape;
  Boundary kind;
};

struct Forcing {
  std::vector<SidePatch> patches = {};  ///< later over earlier

  /// Sets the conserved fields, which come as zeros, of a cell beyond an inflow side. It may throw
  /// InputError.
  std::function<void(const Domain&, const Cell&, double time, CellValues&)> inflow = {};
  /// Whether that state depends on the time at a place. Where it does not, it is asked for once for
  /// each mesh. Null if it does nowhere.
  std::function<bool(const Point&)> inflow_varies_at = {};

  OwnSide own_side = {};
  OwnSource own_source = {};

  /// Self-gravity. The system must be one that can_gravitate(), and the domain's sides must allow
  /// a potential.
  std::optional<GravityOptions> gravity = {};
};

/// Whether any part of this face of the domain is of this kind.
inline bool has_side(const Domain& domain, const std::vector<SidePatch>& patches, Boundary kind,
                     int face) {
  for (const SidePatch& patch : patches) {
    if (patch.face == face && patch.kind == kind) return true;
  }
  return face < 2 * domain.dimensions && domain.boundary[face] == kind;
}

inline bool has_side(const Domain& domain, const std::vector<SidePatch>& patches, Boundary kind) {
  for (int face = 0; face < 6; ++face) {
    if (has_side(domain, patches, kind, face)) return true;
  }
  return false;
}

}  // namespace strata
