#include <algorithm>

#include "src/mesh/list_building.hpp"
#include "src/mesh/sweep_plans.hpp"

namespace strata {
namespace {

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

template <class Item>
std::size_t bytes_of(const std::vector<std::vector<Item>>& pieces) {
  return joined_size(pieces) * sizeof(Item);
}

/// Joins the pieces at `next`, and moves that past them.
template <class Item>
List<Item> place(const std::vector<std::vector<Item>>& pieces, std::byte*& next) {
  auto* items = reinterpret_cast<Item*>(std::exchange(next, next + bytes_of(pieces)));
  copy_joined(items, pieces);
  return List<Item>(items, typename List<Item>::array_layout(joined_size(pieces)));
}

}  // namespace

FusedPlan plan_fused(const Level& level, const CellSet& cells, int workers, bool counts_lanes) {
  if (cells.empty()) return {};
  const std::vector<CellSet> cells_by_tile = cut_into_fused_tiles(cells, workers);
  const auto count = static_cast<int>(cells_by_tile.size());
  std::vector<std::vector<Tile>> tiles{std::vector<Tile>(count)};
  std::vector<LaneCounts> lanes(count);
  std::vector<std::vector<TileRow>> rows(count);
  std::vector<std::vector<Segment>> packed(count);
  std::vector<std::vector<Segment>> updated(count);
  std::vector<std::vector<RowFaces>> registered(count);
  const TaskSize work{cells.runs().size(), kLeastRunsToWorkOn / 2};
  for_each_task("strata::fused::plan", count, work, [&](int t) {
    const TileBuilder builder(level, cells_by_tile[t],
                              {rows[t], packed[t], updated[t], registered[t]});
    tiles[0][t] = builder.tile();
    if (counts_lanes) lanes[t] = builder.count_lanes();
  });

  const std::vector<int> first_row = sizes_before(rows);
  const std::vector<int> first_packed = sizes_before(packed);
  const std::vector<int> first_updated = sizes_before(updated);
  const std::vector<int> first_registered = sizes_before(registered);
  for_each_task("strata::fused::plan", count, {work.size, kLeastRunsToMerge}, [&](int t) {
    tiles[0][t].first_row = first_row[t];
    for (TileRow& row : rows[t]) {
      row.packed += first_packed[t];
      row.updated += first_updated[t];
      row.registered += first_registered[t];
    }
  });
  rows.push_back({{0, 0, first_packed.back(), first_updated.back(), first_registered.back()}});

  const auto memory = allocate_list<std::byte>(
      "strata::fused::plan", bytes_of(rows) + bytes_of(packed) + bytes_of(updated) +
                                 bytes_of(registered) + bytes_of(tiles));
  std::byte* next = memory.data();
  const List<TileRow> placed_rows =
      place(rows, next);  // first, since they alone need 8 bytes' alignment
  FusedPlan plan{place(tiles, next),
                 placed_rows,
                 place(packed, next),
                 place(updated, next),
                 place(registered, next),
                 {},
                 memory};
  for (const LaneCounts& of_tile : lanes) plan.lanes += of_tile;
  return plan;
}

}  // namespace strata
