#include "src/mesh/sweep_parts.hpp"

#include "src/mesh/sweep_plans.hpp"

namespace strata {
namespace {

/// Takes a fifth or more of `total` cells off the front of `rest`. Cuts between tiles repeat no
/// work, so they are used where the cells span enough tiles.
CellSet take_part(CellSet& rest, std::int64_t total, int tile_height) {
  CellSet part;
  if (tile_height == 0) {
    part = Numbering(rest).slice(0, total / kNonExchangeParts);
  } else {
    Box front = rest.bounds();
    for (front.upper[1] = front.lower[1]; part.size() < std::min(total / 5, rest.size());) {
      front.upper[1] += tile_height;
      part = rest.clipped(front);
    }
  }
  rest = rest - part;
  return part;
}

CellSet readers_of(const CellSet& cells, const Domain& domain) {
  return domain.wrapped(stencil_of(cells, domain.dimensions));
}

struct TileHeights {
  int least, most;
};

/// The height of the tiles between which `rows` rows are cut into parts, or 0 if they are too few.
int height_of_tiles(int rows, TileHeights heights) {
  const int most_for_all_parts = (rows - 1) / (kNonExchangeParts - 1);
  if (most_for_all_parts < heights.least) return 0;
  return even_piece(rows, std::min(heights.most, most_for_all_parts));
}

/// Exchange cells on a side that faces along y make a low tile of their own. This gives them the
/// rows for which the other leaves would need one more tile.
CellSet with_spare_rows(const Level& level, const CellSet& exchange) {
  const CellSet rest = level.leaves - exchange;
  if (level.domain.dimensions < 3 || rest.empty()) return exchange;
  const Box all = level.leaves.bounds();
  Box spare = rest.bounds();
  const int height = fused_tile_height(spare);
  const int rows = spare.extent(1) % height;
  if (spare.extent(1) < height || rows + kTileRim > height) return exchange;
  if (spare.lower[1] > all.lower[1]) {
    spare.upper[1] = spare.lower[1] + rows;
  } else if (spare.upper[1] < all.upper[1]) {
    spare.lower[1] = spare.upper[1] - rows;
  } else {
    return exchange;
  }
  return exchange | rest.clipped(spare);
}

/// The parts, from cells that hold the exchange cells. Fewer than `least_to_cut` non-exchange cells
/// all go to the last part.
SweepParts<CellSet> divide(const Level& level, const CellSet& exchange, TileHeights heights,
                           std::int64_t least_to_cut) {
  SweepParts<CellSet> parts{level.leaves & exchange, {}};
  CellSet rest = level.leaves - parts.exchange;
  if (rest.empty() || exchange.empty()) return {level.leaves, {}};

  const std::int64_t total = rest.size();
  const int height = height_of_tiles(rest.bounds().extent(1), heights);
  for (int c = 0; total >= least_to_cut && c + 1 < kNonExchangeParts; ++c)
    parts.non_exchange[c] = take_part(rest, total, height);
  parts.non_exchange.back() = rest;
  return parts;
}

}  // namespace

SweepParts<CellSet> divide_leaves(const Level& level) {
  const CellSet waiting = waiting_leaves(level);
  if (level.leaves.empty() || (level.interior.exchange.empty() && waiting.empty()))
    return {level.leaves, {}};
  // Runs stay whole where they can, and the exchange cells at the end of one fill a vector.
  const int reach = level.domain.dimensions > 1 ? kTileWidth : 0;
  const CellSet exchange = level.interior.exchange.grown_along(0, std::max(kLanes - 2, 0)) |
                           readers_of(waiting, level.domain).grown_along(0, reach);
  return divide(level, with_spare_rows(level, exchange),
                {kLeastTileHeight, fused_tile_height(level.leaves.bounds())}, 0);
}

SweepParts<CellSet> divide_leaves_by_tiles(const Level& level) {
  const CellSet waiting = waiting_leaves(level);
  if (level.interior.exchange.empty() && waiting.empty()) return {level.leaves, {}};
  // A part of a few ten thousand cells would take less time than its launches.
  constexpr std::int64_t kLeastToCut = 1 << 18;
  const CellSet exchange =
      level.interior.exchange | (readers_of(waiting, level.domain) & level.leaves);
  return divide(level, rounded_to_tiles(level, exchange), {tiled::kHeight, tiled::kHeight},
                kLeastToCut);
}

CellSet waiting_leaves(const Level& level) {
  const Route& route = level.children.fine_fluxes;
  CellSet leaves;
  for (const Leg& leg : route.receives) {
    if (leg.rank != route.own_rank) leaves = leaves | leg.cells.shifted(-step_across(leg.part));
  }
  return leaves;
}

CellSet covered_cells_in_stencils(const Level& level) {
  return stencil_of(level.visible_leaves(), level.domain.dimensions) &
         (level.interior.proper - level.leaves);
}

}  // namespace strata
