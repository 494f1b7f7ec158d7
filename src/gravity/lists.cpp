#include "src/gravity/lists.hpp"

#include "src/gravity/options.hpp"
#include "src/mesh/list_building.hpp"
#include "src/mesh/number_finders.hpp"

namespace strata {
namespace {

CellSet parents_across(const Level& fine, int face) {
  return fine.faces.outer[face].cells().coarsened().shifted(step_across(face));
}

}  // namespace

CellSet cells_of(const FaceSlots& faces) {
  std::vector<CellSet> sets;
  for (const Numbering& slots : faces) sets.push_back(slots.cells());
  return union_of(std::move(sets));
}

List<EdgeCell> list_edge_cells(const Level& level, const FaceSlots& faces) {
  const auto add = [&](RunRange runs, std::vector<EdgeCell>& cells) {
    SpanFinder spans(level.storage, level.domain.dimensions);
    std::array<NumberFinder, 6> slots;
    for (int face = 0; face < 6; ++face) slots[face] = NumberFinder(faces[face]);
    for (const Run& run : runs) {
      const Span span = spans.starting_at(run.first());
      for (int cell = span.first; cell < span.first + run.length(); ++cell) {
        cells.push_back({cell,
                         {cell - 1, cell + 1, cell + span.below(1), cell + span.above(1),
                          cell + span.below(2), cell + span.above(2)}});
      }
      EdgeCell* first = &cells.back() + 1 - run.length();
      for (int face = 0; face < 6; ++face) {
        slots[face].for_each_part(run, [&](const Run& part, int slot) {
          for (int i = part.begin; i < part.end; ++i)
            first[i - run.begin].beyond[face] = ~(slot++ - faces.front().first());
        });
      }
    }
  };
  return list_by_runs<EdgeCell>("strata::gravity::edge_cells", cells_of(faces), add);
}

List<SharedFace> list_shared_faces(const Level& fine, const Numbering& stencil) {
  const int dimensions = fine.domain.dimensions;
  const FaceSlots& outer = fine.faces.outer;
  std::array<CellSet, 6> leaves;
  for (int face = 0; face < 2 * dimensions; ++face) leaves[face] = parents_across(fine, face);
  const auto add = [&](int face, RunRange runs, std::vector<SharedFace>& items) {
    SpanFinder spans(stencil, dimensions);
    FineFacesFinder slots(outer, face, dimensions);
    for (const Run& run : runs) {
      const Span span = spans.starting_at(run.first());
      const FineFaces first = slots.of(run.first() + -step_across(face));
      for (int i = 0; i < run.length(); ++i) {
        SharedFace& item = items.emplace_back(SharedFace{span.first + i, {}, {}});
        for (int n = 0; n < 2; ++n) {
          item.neighbour[n][0] = item.leaf + span.below((face / 2 + 1 + n) % 3);
          item.neighbour[n][1] = item.leaf + span.above((face / 2 + 1 + n) % 3);
        }
        for (int n = 0; n < 4; ++n) item.slot[n] = first.slot[n] + 2 * i;
      }
    }
  };
  return list_by_runs<SharedFace>(
      "strata::gravity::shared_faces", 6, [&](int face) { return leaves[face].range(); }, add);
}

CellSet parents_beside(const Level& fine) {
  std::vector<CellSet> sets(6);
  for (int face = 0; face < 6; ++face) sets[face] = parents_across(fine, face);
  return union_of(std::move(sets));
}

List<int> list_cells_at_isolated_sides(const Level& level) {
  if (!is_isolated(level.domain)) return {};
  Box inner = level.domain.box();
  for (int axis = 0; axis < 3; ++axis) {
    if (is_isolated(level.domain, 2 * axis)) ++inner.lower[axis];
    if (is_isolated(level.domain, 2 * axis + 1)) --inner.upper[axis];
  }
  const CellSet& proper = level.interior.proper;
  std::vector<int> cells;
  level.storage.list(inner.empty() ? proper : proper - proper.clipped(inner), cells);
  return upload("strata::gravity::cells_at_sides", cells);
}

List<ParentSpan> list_parent_spans(const CellSet& parents, const Numbering& stencil,
                                   const Level& fine) {
  const auto add = [&](RunRange runs, std::vector<ParentSpan>& items) {
    SpanFinder spans(stencil, fine.domain.dimensions);
    ChildRowsFinder children(fine);
    for (const Run& run : runs) {
      for (Cell first = run.first(); first[0] < run.end; first[0] += kMaxSpanLength) {
        items.push_back({spans.starting_at(first), children.of(first)});
        items.back().parents.length = std::min(run.end - first[0], kMaxSpanLength);
      }
    }
  };
  return list_by_runs<ParentSpan>("strata::gravity::parent_spans", parents, add);
}

}  // namespace strata
