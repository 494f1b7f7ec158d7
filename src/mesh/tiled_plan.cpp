#include <algorithm>
#include <map>

#include "src/mesh/index_lists.hpp"
#include "src/mesh/list_building.hpp"
#include "src/mesh/sweep_plans.hpp"

namespace strata {
namespace {

using tiled::kHeight;
using tiled::kPlaneRows;
using tiled::kRim;
using tiled::kWidth;

/// Columns of tiles begin at multiples of their size from here, whichever cells are being swept.
Cell grid_origin(const Level& level) { return level.interior.proper.bounds().lower; }

int rim_planes(const Level& level) { return level.domain.dimensions == 3 ? kRim : 0; }

int round_down(int n, int origin, int multiple) { return n - (n - origin) % multiple; }

/// A tile's box, which holds some of the swept cells in its first and last planes.
struct Piece {
  Cell corner;
  int depth;
};

/// Each cut along z repeats about half a plane's work, but a GPU needs several hundred teams at
/// once, and several such waves if it is not to idle through much of the last.
int greatest_depth(std::int64_t cells) {
  constexpr std::int64_t kFewTiles = 128;
  constexpr std::int64_t kEnoughTiles = 2048;
  const std::int64_t planes = cells / (std::int64_t{kWidth} * kHeight);
  if (planes < 8 * kFewTiles) return 4;
  return static_cast<int>(std::clamp<std::int64_t>(planes / kEnoughTiles, 8, 64));
}

/// The first row of each plane of a tile that has some of the cells.
CellSet first_rows_of_tiles(const Level& level, const CellSet& cells) {
  const Cell origin = grid_origin(level);
  std::vector<Run> rows;
  for (const Run& run : cells.runs()) {
    const Run row{run.k, round_down(run.j, origin[1], kHeight),
                  round_down(run.begin, origin[0], kWidth),
                  round_down(run.end - 1, origin[0], kWidth) + kWidth};
    // Most runs repeat one of the last few.
    const auto recent = std::min<std::ptrdiff_t>(4, rows.end() - rows.begin());
    if (std::find(rows.rbegin(), rows.rbegin() + recent, row) == rows.rbegin() + recent)
      rows.push_back(row);
  }
  return CellSet(std::move(rows));
}

/// Deepest first.
std::vector<Piece> cut_into_pieces(const Level& level, const CellSet& cells) {
  std::map<Cell, std::vector<int>> planes_by_column;
  const CellSet first_rows = first_rows_of_tiles(level, cells);
  for (const Run& row : first_rows.runs()) {
    for (int x = row.begin; x < row.end; x += kWidth)
      planes_by_column[{x, row.j, 0}].push_back(row.k);
  }
  const int limit = greatest_depth(cells.size());
  std::vector<Piece> pieces;
  for (const auto& [corner, planes] : planes_by_column) {
    const int depth = even_piece(planes.back() + 1 - planes.front(), limit);
    for (const int k : planes) {
      if (k == planes.front() || k >= pieces.back().corner[2] + depth)
        pieces.push_back({{corner[0], corner[1], k}, 0});
      pieces.back().depth = k + 1 - pieces.back().corner[2];
    }
  }
  std::stable_sort(pieces.begin(), pieces.end(),
                   [](const Piece& a, const Piece& b) { return a.depth > b.depth; });
  return pieces;
}

/// Fills in the rows of tiles, one after another, and lists their slots.
class TiledRowsBuilder {
 public:
  TiledRowsBuilder(const Level& level, const CellSet& cells, const System& system,
                   bool reads_boundary_cells)
      : level_(level),
        cells_(cells),
        system_(system),
        reads_boundary_cells_(reads_boundary_cells),
        storage_(level.storage),
        registers_(level) {}

  /// `rows` are the tile's, all blank. A piece of a 1-D line takes the row `row_in_tile`.
  void add(const Piece& piece, int row_in_tile, tiled::Row* rows) {
    corner_ = piece.corner + Cell{0, -row_in_tile, 0};
    rows_ = rows;
    lower_faces_.clear();
    const CellSet cells =
        cells_.clipped({piece.corner, piece.corner + Cell{kWidth, kHeight, piece.depth}});
    for (const Run& run : cells.runs()) add_updated(run);
    const CellSet stencil = stencil_of(cells, level_.domain.dimensions);
    for (const Run& run : stencil.runs()) add_read(run);
    add_registers();
  }

  /// Rows count their first slot from the start of this.
  std::vector<int> slots;

 private:
  using LowerFace = std::array<int, 4>;  ///< row, axis, index in the row, slot

  int index_in_row(int i) const { return i - corner_[0] + kRim; }
  int row_of(const Cell& cell) const {
    return (cell[2] - corner_[2] + rim_planes(level_)) * kPlaneRows + cell[1] - corner_[1] + kRim;
  }

  BoundarySource source_of(const Cell& cell) const {
    return reads_boundary_cells_ ? BoundarySource{cell, 0} : level_.domain.boundary_source(cell);
  }

  void add_updated(const Run& run) {
    rows_[row_of(run.first())].updated |= ((1U << run.length()) - 1) << index_in_row(run.begin);
    registers_.for_each_part(run, [&](int face, const Run& part, int slot) {
      const Cell above = part.first() + step_along(face / 2, face % 2);
      for (int i = 0; i < part.length(); ++i)
        lower_faces_.push_back({row_of(above), face / 2, index_in_row(above[0] + i), slot + i});
    });
  }

  void add_read(const Run& run) {
    const Domain& domain = level_.domain;
    tiled::Row& row = rows_[row_of(run.first())];
    const BoundarySource start = source_of(run.first());
    const int first = storage_.at(start.cell);
    if (std::all_of(row.place, row.place + index_in_row(run.begin),
                    [](std::uint8_t place) { return place == tiled::Row::kUnread; })) {
      // The row's other sources are less than a row away, so their places are positive too.
      row.base = first - tiled::kRowCells;
      if (start.reversed > 1) row.reversed = reversed_by_axes(system_, start.reversed & ~1);
    }
    for (int i = run.begin; i < run.end; ++i) {
      const BoundarySource source = i >= 0 && i < domain.cells[0] ? BoundarySource{{i, 0, 0}, 0}
                                                                  : source_of({i, run.j, run.k});
      row.place[index_in_row(i)] = (first - row.base + source.cell[0] - start.cell[0]) |
                                   (source.reversed % 2 != 0 ? tiled::Row::kMirroredInX : 0);
    }
  }

  void add_registers() {
    std::sort(lower_faces_.begin(), lower_faces_.end());
    int last_row = -1;
    for (const auto& [row, axis, index, slot] : lower_faces_) {
      if (std::exchange(last_row, row) != row)
        rows_[row].first_slot = static_cast<int>(slots.size());
      rows_[row].registered[axis] |= 1U << index;
      slots.push_back(slot);
    }
  }

  const Level& level_;
  const CellSet& cells_;
  const System& system_;
  bool reads_boundary_cells_;
  NumberFinder storage_;
  RegisterFinder registers_;
  Cell corner_{};  ///< of the tile being added
  tiled::Row* rows_ = nullptr;
  std::vector<LowerFace> lower_faces_;
};

}  // namespace

CellSet rounded_to_tiles(const Level& level, const CellSet& cells) {
  const int height = level.domain.dimensions > 1 ? kHeight : 1;
  CellSet rounded = first_rows_of_tiles(level, cells);
  for (int rows = 1; rows < height; rows *= 2) rounded = rounded | rounded.shifted({0, rows, 0});
  return rounded;
}

TiledPlan plan_tiled(const Level& level, const CellSet& cells, const System& system,
                     bool reads_boundary_cells) {
  if (cells.empty()) return {};
  const std::vector<Piece> pieces = cut_into_pieces(level, cells);
  const std::size_t pieces_a_tile = level.domain.dimensions == 1 ? kHeight : 1;
  std::vector<tiled::Tile> tiles;
  int row_count = 0;
  for (std::size_t p = 0; p < pieces.size(); p += pieces_a_tile) {
    tiles.push_back({row_count, pieces[p].depth});
    row_count += (pieces[p].depth + 2 * rim_planes(level)) * kPlaneRows;
  }

  const TaskSize work{tiles.size(), 1};
  const int tasks = work.tasks();
  std::vector<std::vector<tiled::Row>> rows(tasks);
  std::vector<std::vector<int>> slots(tasks);
  for_each_task("strata::tiled::plan", tasks, work, [&](int n) {
    const std::size_t first = tiles.size() * n / tasks;
    const std::size_t end = tiles.size() * (n + 1) / tasks;
    rows[n].resize((end < tiles.size() ? tiles[end].first_row : row_count) -
                   tiles[first].first_row);
    TiledRowsBuilder builder(level, cells, system, reads_boundary_cells);
    for (std::size_t p = first * pieces_a_tile; p < std::min(end * pieces_a_tile, pieces.size());
         ++p) {
      builder.add(pieces[p], static_cast<int>(p % pieces_a_tile),
                  &rows[n][tiles[p / pieces_a_tile].first_row - tiles[first].first_row]);
    }
    slots[n] = std::move(builder.slots);
  });
  const std::vector<int> slots_before = sizes_before(slots);
  for_each_task("strata::tiled::plan", tasks, work, [&](int n) {
    for (tiled::Row& row : rows[n]) row.first_slot += slots_before[n];
  });
  return {upload("strata::tiled::tiles", tiles), upload_joined("strata::tiled::rows", rows),
          upload_joined("strata::tiled::slots", slots), reversed_by_axes(system, 1)};
}

}  // namespace strata
