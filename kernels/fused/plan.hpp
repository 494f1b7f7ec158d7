// The fused traversal: each thread takes a tile of runs through a whole stage in its cache.
//
// A tile is any set of cells within a box of at most kTileWidth by kTileHeight cells and of any
// depth. Its rows are cut into *chunks* of kLanes cells, and a bit mask a row says which chunks
// are needed, so a ragged tile runs the same vector code as a full one.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/fused/lane_counts.hpp"
#include "kernels/sweep_task.hpp"

namespace strata {

using ChunkMask = std::uint64_t;

inline constexpr int kTileWidth = kLanes > 2 ? 128 : 32 * kLanes;
/// The most rows in a tile. The more it has, the smaller the share of its rim.
inline constexpr int kTileHeight = 64;
/// The same for a full-width tile of several planes, a few of which must stay in a core's cache.
inline constexpr int kDeepTileHeight = 24;
/// A set of cells is not cut into lower tiles than this, even to keep more threads busy.
inline constexpr int kLeastTileHeight = 16;
/// Rows and planes that the stencil reads beyond each side of a tile.
inline constexpr int kTileRim = 2;

/// Cells that are adjacent in storage and in a tile's row.
struct Segment {
  int first;  ///< storage index
  std::int16_t x, length;
};

/// One face (2 * axis + side) of adjacent cells in a tile's row, whose flux registers are adjacent
/// too.
struct RowFaces {
  int first_slot;
  std::uint8_t x, length, face;
};

/// Each list of a row ends where the next row's begins.
struct TileRow {
  ChunkMask cells;  ///< chunks that hold updated cells
  ChunkMask reach;  ///< the same, with each run two cells longer: its faces and slopes along x
  int packed, updated, registered;
};

/// Rows are listed y first, with the rim along each axis that the mesh has.
struct Tile {
  int first_row, height, depth;
};

struct FusedPlan {
  List<Tile> tiles;  ///< largest first
  List<TileRow> rows;
  List<Segment> packed, updated;
  List<RowFaces> registered;
  LaneCounts lanes;
  /// The lists all lie in this, since a small level pays more for an array than for its entries.
  List<std::byte> memory{};
};

/// Each thread's scratch memory. Levels take turns with one workspace.
struct FusedWorkspace {
  static constexpr std::size_t kAlignment = 64;

  explicit FusedWorkspace(std::size_t bytes_a_thread)
      : scratch("strata::fused::scratch", worker_count(),
                (bytes_a_thread + kAlignment) / sizeof(double)),
        next_ticket("strata::fused::next_ticket") {}

  Kokkos::View<double**, Kokkos::LayoutRight, DeviceMemory> scratch;
  /// Threads draw tiles by ticket. The counter only rises, so no launch has to reset it.
  Kokkos::View<std::uint64_t, DeviceMemory> next_ticket;
  std::uint64_t tickets_drawn = 0;
};

}  // namespace strata
