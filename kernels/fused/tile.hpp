// The layout of a tile in scratch memory, and the lists that say which of its cells matter.
#pragma once

#include "kernels/fused/plan.hpp"

// Each loop is a function of its own, so that it has all the registers and shows in a profile.
#define STRATA_ROW_LOOP STRATA_FUNCTION inline __attribute__((noinline))

namespace strata::fused {

/// A *line* holds one field along a tile's width, with a margin on both sides. A *row* holds the
/// lines of all fields, one after another.
inline constexpr int kMargin = 8;
inline constexpr std::ptrdiff_t kLine = kMargin + kTileWidth + 2 * kMargin;
inline constexpr int kPlaneRows = kTileHeight + 2 * kTileRim;

STRATA_INLINE int first_x(ChunkMask chunks) { return lowest_bit(chunks) * kLanes; }

STRATA_INLINE void drop_first(ChunkMask& chunks) { chunks &= chunks - 1; }

template <int Count>
STRATA_INLINE Values<Lanes, Count> load_chunk(const double* row) {
  return load_values<Lanes, Count>(row, kLine);
}

/// A chunk whose values are loaded only as they are used, which spares registers.
struct StoredChunk {
  const double* row;

  STRATA_INLINE Lanes operator[](int c) const { return load_lanes<Lanes>(row + c * kLine); }
};

/// The rows of z faces form a ring, with one place more than the tile has rows. Each row takes the
/// place that the previous row of the plane behind has just left.
class FaceRing {
 public:
  /// For the cells of plane k, from k = -4 on.
  STRATA_INLINE FaceRing(int height, int k) : size_(height + 1), turn_(height - (k + 4) % size_) {}

  STRATA_INLINE int upper(int j) const { return j + turn_ < size_ ? j + turn_ : j + turn_ - size_; }
  STRATA_INLINE int lower(int j) const { return upper(j + 1); }

 private:
  int size_, turn_;
};

/// A tile's entries in its plan. Rows are (j, k), counted from the tile's corner.
template <int Dimensions>
class TileRows {
 public:
  STRATA_INLINE TileRows(const FusedPlan& plan, Tile tile) : plan_(plan), tile_(tile) {}

  STRATA_INLINE const FusedPlan& plan() const { return plan_; }
  STRATA_INLINE int height() const { return tile_.height; }
  STRATA_INLINE int depth() const { return tile_.depth; }

  /// The next entry follows it in memory, and says where its lists end.
  STRATA_INLINE const TileRow& at(int j, int k) const {
    if constexpr (Dimensions == 1) return plan_.rows(tile_.first_row);
    const int plane = Dimensions == 3 ? k + kTileRim : 0;
    return plan_.rows(tile_.first_row + plane * (tile_.height + 2 * kTileRim) + j + kTileRim);
  }

 private:
  const FusedPlan& plan_;
  Tile tile_;
};

/// The flux rows of a row of cells, by face (2 * axis + side), each indexed by the cell's x.
struct FaceRows {
  double* of[6];

  /// The rate of change that the fluxes at this offset into the rows give.
  template <int Dimensions>
  STRATA_INLINE Lanes rate(const InverseWidths& inverse, std::ptrdiff_t at) const {
    Lanes inflow[3] = {};
    for (int axis = 0; axis < Dimensions; ++axis) {
      inflow[axis] =
          load_lanes<Lanes>(of[2 * axis] + at) - load_lanes<Lanes>(of[2 * axis + 1] + at);
    }
    return rate_from_inflow<Dimensions>(inverse, inflow);
  }
};

/// A row of an array in main memory that will soon be needed, indexed by the tile's x.
struct Upcoming {
  const double* row;
  std::ptrdiff_t stride;

  template <int Fields>
  STRATA_INLINE void fetch(int x) const {
    for (int c = 0; c < Fields; ++c) fetch_soon(row + c * stride + x);
  }
};

/// A row of scratch that one of the next loops will need. A plane outgrows the first level of the
/// cache, and a short row is over before the processor has learnt to fetch it.
template <int Lines>
struct NextRow {
  const double* row;

  STRATA_INLINE void fetch([[maybe_unused]] int x) const {
#ifndef STRATA_GPU
    constexpr int kFirstLevel = 3;
    for (int c = 0; c < Lines; ++c) __builtin_prefetch(row + c * kLine + x, 0, kFirstLevel);
#endif
  }
};

/// The part of an array that a list has next, from its entry `next`.
STRATA_INLINE Upcoming upcoming_in(const Field& field, const List<Segment>& list, int next) {
  const Segment segment = list(next < length_of(list) ? next : 0);
  return {field.data() + (segment.first - segment.x), stride_of(field)};
}

}  // namespace strata::fused
