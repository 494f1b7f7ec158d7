// A coarse cell with its children, and the linear profile from which they are filled.
#pragma once

#include "kernels/fields/field.hpp"
#include "kernels/scheme/face.hpp"
#include "kernels/scheme/tracers.hpp"

// Before a loop over children or axes, so that signs are constants and children share their sums.
#ifdef STRATA_GPU
#define STRATA_UNROLL_CHILDREN
#else
#define STRATA_UNROLL_CHILDREN _Pragma("GCC unroll 8")
#endif

namespace strata {

/// Storage indices. The parent's x neighbours adjoin it.
struct Family {
  static constexpr int kParent = 6;  ///< in place of a face, which is 2 * axis + side

  int parent;
  int neighbour[2][2];  ///< [y, z][below, above]; the parent itself along an absent axis
  int child[8];         ///< by x + 2 y + 4 z, in the fine array; negative if not wanted

  /// The parent's neighbour across a face, or the parent.
  STRATA_INLINE int at(int face) const {
    if (face == kParent) return parent;
    return face < 2 ? parent + 2 * face - 1 : neighbour[face / 2 - 1][face % 2];
  }
};

/// Where families meet the domain's boundary.
struct ParentsAtBoundary {
  /// By family, a bit for each face of the parent that lies on it. Empty if none does.
  List<std::uint8_t> faces;
  std::uint32_t reversed[7];  ///< by face, the fields whose sign that side of the domain changes
};

/// `Count` values across a parent, with plain minmod slopes. The slopes along absent axes are zero,
/// so `Dimensions` may be more than the mesh has.
template <int Count, class Real = double, int Dimensions = 3>
class ParentProfile {
 public:
  /// values_at(face) gives the values of the coarse cell Family::at(face).
  template <class ValuesAt>
  STRATA_INLINE explicit ParentProfile(const ValuesAt& values_at)
      : centre_(values_at(Family::kParent)) {
    const Limiter minmod(1);
    STRATA_UNROLL_ON_GPU
    STRATA_UNROLL_CHILDREN
    for (int axis = 0; axis < Dimensions; ++axis) {
      const Values<Real, Count> to_face =
          half_slopes(minmod, values_at(2 * axis), centre_, values_at(2 * axis + 1));
      for (int c = 0; c < Count; ++c) offset_[axis][c] = 0.5 * to_face[c];
    }
  }

  /// With value c's slope along an axis multiplied by factor(axis, c).
  template <class ValuesAt, class Factor>
  STRATA_INLINE ParentProfile(const ValuesAt& values_at, const Factor& factor)
      : ParentProfile(values_at) {
    for (int axis = 0; axis < Dimensions; ++axis) {
      for (int c = 0; c < Count; ++c) offset_[axis][c] *= factor(axis, c);
    }
  }

  STRATA_INLINE const Values<Real, Count>& centre() const { return centre_; }

  /// At child x + 2 y + 4 z. The z offset is added last, so that swapping x and y is exact.
  STRATA_INLINE Values<Real, Count> at_child(int n) const {
    Values<Real, Count> child;
    for (int c = 0; c < Count; ++c) {
      Real offset = towards(n, 0, c);
      if constexpr (Dimensions > 1) offset += towards(n, 1, c);
      if constexpr (Dimensions > 2) offset += towards(n, 2, c);
      child[c] = centre_[c] + offset;
    }
    return child;
  }

 private:
  STRATA_INLINE Real towards(int n, int axis, int c) const {
    return (n >> axis & 1) == 0 ? -offset_[axis][c] : offset_[axis][c];
  }

  Values<Real, Count> centre_;
  Values<Real, Count> offset_[Dimensions];  ///< from the centre to an upper child's, by axis
};

/// Reads `Count` fields of a family's coarse cells, from the field `first` on.
template <int Count>
struct FieldsAt {
  const Family& family;
  const Field& field;
  int first = 0;

  STRATA_INLINE Values<double, Count> operator()(int face) const {
    return load_values<double, Count>(&field(family.at(face), first), stride_of(field));
  }
};

/// Sets field c of the children, which already have their densities, from a tracer's fraction.
STRATA_INLINE void set_children_tracer(const Family& family, const ParentProfile<1>& fraction,
                                       const Field& fine, int c) {
  const double* density = &stored_cell(fine, 0)[kCarrier];
  double* tracer = &fine(0, c);
  STRATA_UNROLL_CHILDREN
  for (int n = 0; n < 8; ++n) {
    const int child = family.child[n];
    if (child >= 0) tracer[child] = density[child] * fraction.at_child(n)[0];
  }
}

}  // namespace strata
