// Restriction: a coarse cell's state, or a coarse face's flux, as the mean of the fine ones.
// For other ranks, each is the source of a transfer (see kernels/fields/transfer.hpp).
#pragma once

#include "kernels/fields/field.hpp"

namespace strata {

/// Where each of the four rows of a parent's children begins, by y + 2 z. A row is two cells along
/// x. In fewer than three dimensions rows repeat, which leaves their mean as it is.
struct ChildRows {
  int first[4];

  /// Of as many adjacent parents as `Real` has lanes.
  template <class Real = double>
  STRATA_INLINE Real mean(const double* values) const {
    const auto plane = [values](int low, int high) {
      return square_mean(child<0, Real>(values + low), child<1, Real>(values + low),
                         child<0, Real>(values + high), child<1, Real>(values + high));
    };
    return 0.5 * (plane(first[0], first[1]) + plane(first[2], first[3]));
  }

  /// Child X of each parent in a row.
  template <int X, class Real>
  static STRATA_INLINE Real child(const double* row) {
    if constexpr (std::is_same_v<Real, double>) {
      return row[X];
    } else {
      const Real halves[2] = {load_lanes<Real>(row), load_lanes<Real>(row + kLanes)};
      return from_lanes<Real>(
          [&](int n) { return lane(halves[(2 * n + X) / kLanes], (2 * n + X) % kLanes); });
    }
  }
};

/// Adjacent covered cells, at most kMaxSpanLength, whose children are on the same rank.
struct CoveredSpan {
  int first, length;
  ChildRows children;  ///< of the first cell
};

void restrict_spans(const List<CoveredSpan>& spans, const Field& fine, const Field& coarse);

struct MeanOfChildren {
  List<ChildRows> parents;
  Field fine;

  struct Item {
    StoredCell array;  ///< at its cell 0
    ChildRows rows;

    STRATA_INLINE double operator[](int c) const { return rows.mean(&array[c]); }
  };

  STRATA_INLINE Item item(int i) const { return {stored_cell(fine, 0), parents(i)}; }
};

/// The four fine faces that make up a coarse one, row by row. In fewer than three dimensions they
/// repeat.
struct FineFaces {
  int slot[4];
};

struct MeanOfFaces {
  List<FineFaces> coarse_faces;
  Field fine;

  struct Item {
    StoredCell array;  ///< at its slot 0
    FineFaces faces;

    STRATA_INLINE double operator[](int c) const {
      const double* fluxes = &array[c];
      const int* slot = faces.slot;
      return square_mean(fluxes[slot[0]], fluxes[slot[1]], fluxes[slot[2]], fluxes[slot[3]]);
    }
  };

  STRATA_INLINE Item item(int i) const { return {stored_cell(fine, 0), coarse_faces(i)}; }
};

}  // namespace strata
