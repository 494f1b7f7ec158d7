// How a set of cells is cut into the fused traversal's tiles.
#include <algorithm>
#include <climits>
#include <map>
#include <utility>

#include "src/mesh/sweep_plans.hpp"

namespace strata {
namespace {

int tile_width(const Box& bounds) {
  return divide_up(even_piece(bounds.extent(0), kTileWidth), kLanes) * kLanes;
}

/// The most rows in a tile that leave enough tiles for all workers.
int height_limit(const Box& bounds, int workers) {
  const int by_cache = fused_tile_height(bounds);
  if (workers == 1) return by_cache;
  return std::clamp(bounds.extent(1) / (2 * workers), kLeastTileHeight, by_cache);
}

/// Columns as deep as can be, since each cut along z repeats about a plane's work. But a tile lists
/// every plane of its depth, so a column is cut where it has none of the cells.
std::vector<CellSet> cut_into_columns(const CellSet& cells, int workers) {
  const Box bounds = cells.bounds();
  const Cell& origin = bounds.lower;
  const int width = tile_width(bounds);
  const int height = even_piece(bounds.extent(1), height_limit(bounds, workers));
  std::vector<CellSet> columns;
  std::map<Cell, std::size_t> newest;  // by corner
  Box box{};                           // of the column that took the last run, in that run's plane
  std::size_t column = 0;
  for (Run run : cells.runs()) {
    for (const int end = run.end; run.begin < end; run.begin = run.end) {
      if (!box.holds({run.first(), run.first() + Cell{1, 1, 1}})) {
        box.lower = {run.begin - (run.begin - origin[0]) % width,
                     run.j - (run.j - origin[1]) % height, run.k};
        box.upper = box.lower + Cell{width, height, 1};
        const auto [entry, is_new] = newest.try_emplace({box.lower[0], box.lower[1], 0});
        if (is_new || run.k > columns[entry->second].runs().back().k + 2 * kTileRim) {
          entry->second = columns.size();
          columns.emplace_back();
        }
        column = entry->second;
      }
      run.end = std::min(end, box.upper[0]);
      columns[column].append(run);
    }
  }
  return columns;
}

}  // namespace

int fused_tile_height(const Box& bounds) {
  if (bounds.extent(2) == 1) return kTileHeight;
  return std::min(kDeepTileHeight * kTileWidth / tile_width(bounds), kTileHeight);
}

// Tiles shrink towards the end, so that threads finish together even if their cores differ in
// speed.
std::vector<CellSet> cut_into_fused_tiles(const CellSet& cells, int workers) {
  std::multimap<std::int64_t, CellSet, std::greater<>> by_size;
  const auto offer = [&](CellSet tile) { by_size.emplace(tile.size(), std::move(tile)); };
  for (CellSet& column : cut_into_columns(cells, workers)) offer(std::move(column));
  constexpr int kLeastDepth = 8;
  std::int64_t left = cells.size();
  const std::int64_t small = left / (12 * std::int64_t{workers});
  std::vector<CellSet> tiles;
  while (!by_size.empty()) {
    const std::int64_t size = by_size.begin()->first;
    CellSet tile = std::move(by_size.extract(by_size.begin()).mapped());
    const int depth = tile.runs().back().k + 1 - tile.runs().front().k;
    if (workers > 1 && size > std::max(2 * left / (3 * std::int64_t{workers}), small) &&
        depth >= 2 * kLeastDepth) {
      Box half = tile.bounds();
      half.upper[2] -= half.extent(2) / 2;
      offer(tile.clipped(half));
      half.lower[2] = std::exchange(half.upper[2], INT_MAX);
      offer(tile.clipped(half));
    } else {
      left -= size;
      tiles.push_back(std::move(tile));
    }
  }
  return tiles;
}

}  // namespace strata
