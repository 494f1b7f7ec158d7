// How a rank's leaves are divided into parts, and parts into tiles.
#include "src/mesh/sweep_parts.hpp"

#include <gtest/gtest.h>

#include "src/mesh/cut.hpp"
#include "src/mesh/sweep_plans.hpp"
#include "tests/support/random.hpp"

namespace strata {
namespace {

Level level_of(const CellSet& leaves, const CellSet& exchange) {
  Level level;
  level.domain.dimensions = 3;
  level.leaves = leaves;
  level.interior.exchange = exchange;
  return level;
}

std::size_t tile_count(const CellSet& cells) {
  return cells.empty() ? 0 : cut_into_fused_tiles(cells, 1).size();
}

TEST(SweepParts, HoldEachLeafOnceAndTheExchangeCellsFirst) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Box region{{}, {random.integer(4, 300), random.integer(4, 150), random.integer(1, 9)}};
    const CellSet proper(region);
    Box inner = region;
    (seed % 2 == 0 ? inner.lower : inner.upper)[1] += seed % 2 == 0 ? 2 : -2;
    const CellSet leaves = seed == 0 ? CellSet() : proper - random.cells(region, 5, 30);
    const CellSet exchange = proper - CellSet(inner);

    const SweepParts<CellSet> parts = divide_leaves(level_of(leaves, exchange));
    EXPECT_TRUE(((leaves & exchange) - parts.exchange).empty());
    CellSet all = parts.exchange;
    for (const CellSet& part : parts.non_exchange) {
      EXPECT_TRUE((all & part).empty());
      all = all | part;
    }
    EXPECT_EQ(all, leaves);
  }
}

TEST(SweepParts, ANeighbourAlongYCostsNoMoreTiles) {
  const Box box{{}, {kTileWidth, 4 * kDeepTileHeight - 5, 6}};
  for (const int first_row : {0, box.upper[1] - 2}) {
    const CellSet side(Box{{0, first_row, 0}, {kTileWidth, first_row + 2, 6}});
    const SweepParts<CellSet> parts = divide_leaves(level_of(CellSet(box), side));
    std::size_t tiles = tile_count(parts.exchange);
    for (const CellSet& part : parts.non_exchange) {
      EXPECT_FALSE(part.empty());
      tiles += tile_count(part);
    }
    EXPECT_EQ(tiles, tile_count(CellSet(box)));
  }
  EXPECT_EQ(axis_to_cut({{}, {64, 64, 64}}, std::nullopt), 1);
}

TEST(FusedTiles, NarrowOnesHaveMoreRowsButNoLargerPlanes) {
  for (int width = 1; width <= 3 * kTileWidth; width += 7) {
    SCOPED_TRACE(width);
    for (const CellSet& tile : cut_into_fused_tiles(CellSet(Box{{}, {width, 150, 3}}), 1)) {
      const Box bounds = tile.bounds();
      EXPECT_LE(bounds.extent(1), kTileHeight);
      EXPECT_LE(bounds.extent(0) * bounds.extent(1), kTileWidth * kDeepTileHeight);
    }
  }
  EXPECT_EQ(tile_count(CellSet(Box{{}, {kTileWidth / 2, 2 * kDeepTileHeight, 3}})), 1);
}

}  // namespace
}  // namespace strata
