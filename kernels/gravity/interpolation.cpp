#include "kernels/gravity/interpolation.hpp"

namespace strata {
namespace {

/// The change along a parabola from a cell's centre to that of its child on the `near` side.
STRATA_INLINE double towards_child(double far, double here, double near) {
  return (5 * (near - here) - 3 * (far - here)) * (1.0 / 32);
}

struct ProlongCorrection {
  List<ParentSpan> spans;
  int rows;  ///< of each parent's children
  const double* coarse;
  double* fine;

  STRATA_INLINE void operator()(int thread) const {
    const ParentSpan span = spans(thread / kThreadsPerSpan);
    for_each_vector(thread, span.parents.length, [&](int i, int left) {
      const double* parent = coarse + span.parents.first + i;
      const auto offset = [&](int axis) {
        return 0.125 * (load_lanes<Lanes>(parent + span.parents.above(axis)) -
                        load_lanes<Lanes>(parent + span.parents.below(axis)));
      };
      const Lanes centre = load_lanes<Lanes>(parent), x = offset(0), y = offset(1), z = offset(2);
      STRATA_UNROLL_ON_GPU
      STRATA_UNROLL_CHILDREN
      for (int row = 0; row < 4; ++row) {
        if (row == rows) break;
        const Lanes along_y = row % 2 == 0 ? -y : y;
        const Lanes plane = row < 2 ? centre - z : centre + z;
        store_pairs(fine + span.children.first[row] + 2 * std::ptrdiff_t{i}, plane + (along_y - x),
                    plane + (along_y + x), left);
      }
    });
  }

  /// Writes the two children of each of the `left` parents that remain, at most one for each lane.
  static STRATA_INLINE void store_pairs(double* to, Lanes lower, Lanes upper, int left) {
    const auto children_from = [&](int first) {
      return from_lanes<Lanes>(
          [&](int n) { return lane((first + n) % 2 == 0 ? lower : upper, (first + n) / 2); });
    };
    store_within(to, children_from(0), 2 * left);
    if (2 * left > kLanes) store_within(to + kLanes, children_from(kLanes), 2 * left - kLanes);
  }
};

}  // namespace

void prolong_correction(const List<ParentSpan>& spans, int dimensions, const double* coarse,
                        double* fine) {
  launch("strata::gravity::prolong", length_of(spans) * kThreadsPerSpan,
         ProlongCorrection{borrowed(spans), 1 << (dimensions - 1), coarse, fine});
}

void prolong_potential(const List<Family>& families, const Field& coarse, const Field& fine) {
  launch(
      "strata::gravity::prolong_potential", length_of(families), KOKKOS_LAMBDA(int thread) {
        const Family& family = families(thread);
        for (int c = 0; c < field_count(fine); ++c) {
          const double here = coarse(family.parent, c);
          double change[6];
          STRATA_UNROLL_ON_GPU
          STRATA_UNROLL_CHILDREN
          for (int face = 0; face < 6; ++face) {
            change[face] =
                towards_child(coarse(family.at(face ^ 1), c), here, coarse(family.at(face), c));
          }
          STRATA_UNROLL_ON_GPU
          STRATA_UNROLL_CHILDREN
          for (int n = 0; n < 8; ++n) {
            if (family.child[n] < 0) continue;
            fine(family.child[n], c) =
                here + ((change[n & 1] + change[2 + (n >> 1 & 1)]) + change[4 + (n >> 2)]);
          }
        }
      });
}

void interpolate_across_faces(const List<SharedFace>& faces, const double* coarse,
                              double* by_slot) {
  const SharedFace* listed = faces.data();
  launch(
      "strata::gravity::across_faces", length_of(faces), KOKKOS_LAMBDA(int thread) {
        const SharedFace& face = listed[thread];
        const double here = coarse[face.leaf];
        const auto change = [&](int axis, int side) {
          return towards_child(coarse[face.neighbour[axis][1 - side]], here,
                               coarse[face.neighbour[axis][side]]);
        };
        const double first[2] = {change(0, 0), change(0, 1)};
        const double second[2] = {change(1, 0), change(1, 1)};
        STRATA_UNROLL_ON_GPU
        for (int n = 0; n < 4; ++n) by_slot[face.slot[n]] = here + (first[n % 2] + second[n / 2]);
      });
}

void extrapolate_potential(int cells, double ratio, const Field& potentials) {
  double* newest = potentials.data();
  double* earlier = newest + stride_of(potentials);
  launch(
      "strata::gravity::extrapolate", vectors_for(cells), KOKKOS_LAMBDA(int vector) {
        const int cell = vector * kLanes;
        const auto now = load_lanes<Lanes>(newest + cell);
        store_lanes(newest + cell, now + ratio * (now - load_lanes<Lanes>(earlier + cell)));
        store_lanes(earlier + cell, now);
      });
}

}  // namespace strata
