#include <algorithm>
#include <climits>
#include <map>
#include <utility>

#include "src/mesh/list_building.hpp"
#include "src/mesh/sweep_plans.hpp"

namespace strata {
namespace {

int divide_up(std::int64_t n, std::int64_t divisor) {
  return static_cast<int>((n + divisor - 1) / divisor);
}

/// The most rows in a tile of this width.
int height_limit(const CellSet& cells, const Box& bounds, int width, int workers) {
  constexpr int kCellsInPlane = 3072;  // so that a few planes stay in a core's cache
  // A ragged set's rows are shorter than its bounds. A single plane needs only a few rows in cache.
  const auto mean_run =
      static_cast<int>(cells.size() / static_cast<std::int64_t>(cells.runs().size()));
  const int row = std::min(width, mean_run);
  const int by_cache = bounds.extent(2) == 1 ? kTileHeight : kCellsInPlane / row;
  const int by_threads = workers == 1 ? kTileHeight : bounds.extent(1) / (2 * workers);
  return std::clamp(std::min(by_cache, by_threads), kLeastTileHeight, kTileHeight);
}

/// Columns as deep as can be, since each cut along z repeats about a plane's work. But a tile lists
/// every plane of its depth, so a column is cut where it has none of the cells.
std::vector<CellSet> cut_into_columns(const CellSet& cells, int workers) {
  const Box bounds = cells.bounds();
  const Cell& origin = bounds.lower;
  const int width = divide_up(even_piece(bounds.extent(0), kTileWidth), kLanes) * kLanes;
  const int height = even_piece(bounds.extent(1), height_limit(cells, bounds, width, workers));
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

/// The cells of each tile, largest first. Tiles shrink towards the end, so that threads finish
/// together even if their cores differ in speed.
std::vector<CellSet> cut_into_tiles(const CellSet& cells, int workers) {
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

/// The bits of the pieces, each of `size` cells, that hold the cells begin <= x < end.
std::uint64_t pieces_of(int begin, int end, int size) {
  return (std::uint64_t{2} << (end - 1) / size) - (std::uint64_t{1} << begin / size);
}

/// One tile's part of each list. Its rows count from its own first entries.
struct TileLists {
  std::vector<TileRow>& rows;
  std::vector<Segment>&packed, &updated;
  std::vector<RowFaces>& registered;
};

class TileBuilder {
 public:
  TileBuilder(const Level& level, const CellSet& cells, const TileLists& lists)
      : level_(level),
        cells_(cells),
        lists_(lists),
        bounds_(cells.bounds()),
        rim_y_(level.domain.dimensions > 1 ? kTileRim : 0),
        rim_z_(level.domain.dimensions > 2 ? kTileRim : 0),
        plane_(bounds_.extent(1) + 2 * rim_y_) {
    lists.rows.resize(static_cast<std::size_t>(plane_) * (bounds_.extent(2) + 2 * rim_z_));
    read_.resize(lists.rows.size());
    list_updated();
    list_packed();
  }

  Tile tile() const { return {0, bounds_.extent(1), bounds_.extent(2)}; }

  /// As TileSweep's loops will take them.
  LaneCounts count_lanes() const {
    const auto lanes_of = [](ChunkMask chunks) { return kLanes * __builtin_popcountll(chunks); };
    const auto in_segments = [](const std::vector<Segment>& segments) {
      std::int64_t lanes = 0;
      for (const Segment& segment : segments) lanes += divide_up(segment.length, kLanes) * kLanes;
      return lanes;
    };
    LaneCounts lanes{cells_.size(), in_segments(lists_.packed), 0, 0, in_segments(lists_.updated)};
    const auto count = static_cast<int>(lists_.rows.size());
    const auto cells_in = [&](int r) { return r >= 0 && r < count ? lists_.rows[r].cells : 0; };
    for (int r = 0; r < count; ++r) {
      lanes.reconstruct += lanes_of(lists_.rows[r].reach);
      lanes.solve += lanes_of(lists_.rows[r].reach);
      for (int axis = 1; axis < level_.domain.dimensions; ++axis) {
        const int step = axis == 1 ? 1 : plane_;
        const ChunkMask faces = cells_in(r - step) | cells_in(r);
        lanes.reconstruct += lanes_of(faces | cells_in(r + step));
        lanes.solve += lanes_of(faces);
      }
    }
    lanes.reconstruct /= level_.domain.dimensions;
    lanes.solve /= level_.domain.dimensions;
    return lanes;
  }

 private:
  /// What is packed is found in pieces of this many cells, from one piece before the tile.
  static constexpr int kPiece = 4;

  int row_index(const Run& run) const {
    return (run.k - bounds_.lower[2] + rim_z_) * plane_ + run.j - bounds_.lower[1] + rim_y_;
  }

  Segment segment_of(const Run& run, int first) const {
    return {first, static_cast<std::int16_t>(run.begin - bounds_.lower[0]),
            static_cast<std::int16_t>(run.length())};
  }

  void list_updated() {
    NumberFinder storage(level_.storage);
    RegisterFinder registers(level_);
    lists_.updated.reserve(cells_.runs().size());
    lists_.registered.reserve(4 * cells_.runs().size());
    int started = 0;
    const auto start_rows_before = [&](int end) {
      for (; started < end; ++started) {
        lists_.rows[started].updated = static_cast<int>(lists_.updated.size());
        lists_.rows[started].registered = static_cast<int>(lists_.registered.size());
      }
    };
    for (const Run& run : cells_.runs()) {
      const int r = row_index(run);
      start_rows_before(r + 1);
      const Segment segment = lists_.updated.emplace_back(segment_of(run, storage.at(run.first())));
      const int end = segment.x + segment.length;
      lists_.rows[r].cells |= pieces_of(segment.x, end, kLanes);
      lists_.rows[r].reach |= pieces_of(segment.x, end + 2, kLanes);
      note_stencil(r, segment.x, end);
      registers.for_each_part(run, [&](int face, const Run& part, int slot) {
        lists_.registered.push_back({slot, static_cast<std::uint8_t>(part.begin - bounds_.lower[0]),
                                     static_cast<std::uint8_t>(part.length()),
                                     static_cast<std::uint8_t>(face)});
      });
    }
    start_rows_before(static_cast<int>(lists_.rows.size()));
  }

  /// Marks stencil_of() the cells begin <= x < end of row r.
  void note_stencil(int r, int begin, int end) {
    std::uint64_t grown[3];
    for (int by = 0; by <= 2; ++by)
      grown[by] = pieces_of(begin - by + kPiece, end + by + kPiece, kPiece);
    for (int k = -rim_z_; k <= rim_z_; ++k) {
      const int reach = std::min(rim_y_, 2 - std::abs(k));
      for (int j = -reach; j <= reach; ++j)
        read_[r + k * plane_ + j] |= grown[2 - std::abs(j) - std::abs(k)];
    }
  }

  /// The stored cells of the marked pieces.
  void list_packed() {
    NumberFinder storage(level_.storage);
    lists_.packed.reserve(lists_.rows.size());
    const int x0 = bounds_.lower[0];
    int r = 0;
    for (int k = bounds_.lower[2] - rim_z_; k < bounds_.upper[2] + rim_z_; ++k) {
      for (int j = bounds_.lower[1] - rim_y_; j < bounds_.upper[1] + rim_y_; ++j, ++r) {
        lists_.rows[r].packed = static_cast<int>(lists_.packed.size());
        for (std::uint64_t pieces = read_[r]; pieces != 0;) {
          const int first = lowest_bit(pieces);
          const int end = first + lowest_bit(~(pieces >> first));
          pieces = pieces >> end << end;
          const Run wanted{k, j, x0 + std::max((first - 1) * kPiece, -kTileRim),
                           std::min(x0 + (end - 1) * kPiece, bounds_.upper[0] + kTileRim)};
          storage.for_each_part(wanted, [&](const Run& part, int number) {
            lists_.packed.push_back(segment_of(part, number));
          });
        }
      }
    }
  }

  const Level& level_;
  const CellSet& cells_;
  TileLists lists_;
  Box bounds_;
  int rim_y_, rim_z_;
  int plane_;                        ///< rows, with the rim
  std::vector<std::uint64_t> read_;  ///< by row, the pieces that the tile's stencil reaches
};

}  // namespace

int even_piece(int extent, int limit) { return divide_up(extent, divide_up(extent, limit)); }

FusedPlan plan_fused(const Level& level, const CellSet& cells, int workers) {
  if (cells.empty()) return {};
  const std::vector<CellSet> cells_by_tile = cut_into_tiles(cells, workers);
  const auto count = static_cast<int>(cells_by_tile.size());
  std::vector<Tile> tiles(count);
  std::vector<LaneCounts> lanes(count);
  std::vector<std::vector<TileRow>> rows(count);
  std::vector<std::vector<Segment>> packed(count);
  std::vector<std::vector<Segment>> updated(count);
  std::vector<std::vector<RowFaces>> registered(count);
  const TaskSize work{cells.runs().size(), kLeastRunsToWorkOn / 2};
  for_each_task("strata::fused::plan", count, work, [&](int t) {
    const TileBuilder builder(level, cells_by_tile[t],
                              {rows[t], packed[t], updated[t], registered[t]});
    tiles[t] = builder.tile();
    lanes[t] = builder.count_lanes();
  });

  const std::vector<int> first_row = sizes_before(rows);
  const std::vector<int> first_packed = sizes_before(packed);
  const std::vector<int> first_updated = sizes_before(updated);
  const std::vector<int> first_registered = sizes_before(registered);
  for_each_task("strata::fused::plan", count, {work.size, kLeastRunsToMerge}, [&](int t) {
    tiles[t].first_row = first_row[t];
    for (TileRow& row : rows[t]) {
      row.packed += first_packed[t];
      row.updated += first_updated[t];
      row.registered += first_registered[t];
    }
  });
  rows.push_back({{0, 0, first_packed.back(), first_updated.back(), first_registered.back()}});

  FusedPlan plan{upload("strata::fused::tiles", tiles),
                 upload_joined("strata::fused::rows", rows),
                 upload_joined("strata::fused::packed", packed),
                 upload_joined("strata::fused::updated", updated),
                 upload_joined("strata::fused::registered", registered),
                 {}};
  for (const LaneCounts& of_tile : lanes) plan.lanes += of_tile;
  return plan;
}

}  // namespace strata
