#include <gtest/gtest.h>

#include <algorithm>

#include "src/mesh/numbering.hpp"
#include "src/mesh/shape.hpp"
#include "tests/support/plain_set.hpp"
#include "tests/support/random.hpp"

namespace strata {
namespace {

/// Also checks that the runs are in their one allowed form.
void expect_cells(const CellSet& found, const PlainSet& expected) {
  EXPECT_EQ(plain(found), expected);
  EXPECT_EQ(found.size(), static_cast<std::int64_t>(expected.size()));
  for (std::size_t n = 1; n < found.runs().size(); ++n) {
    const strata::Run& before = found.runs()[n - 1];
    EXPECT_TRUE(precedes({before.end, before.j, before.k}, found.runs()[n].first()));
  }
}

template <class Keep>
PlainSet filtered(const PlainSet& cells, const Keep& keep) {
  PlainSet kept;
  std::copy_if(cells.begin(), cells.end(), std::inserter(kept, kept.end()), keep);
  return kept;
}

PlainSet moved_by_each(const PlainSet& cells, const std::vector<Cell>& steps) {
  PlainSet moved;
  for (const Cell& cell : cells) {
    for (const Cell& step : steps) moved.insert(cell + step);
  }
  return moved;
}

/// Calls test(dimensions, a, b) on random sets that straddle the origin.
template <class Test>
void for_random_sets(const Test& test) {
  for (unsigned seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int dimensions = 1 + static_cast<int>(seed % 3);
    Box region{{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < dimensions; ++axis) {
      region.lower[axis] = axis == 0 ? -9 : -4;
      region.upper[axis] = axis == 0 ? 9 : 4;
    }
    const CellSet a = random.cells(region, random.integer(0, 9), 4);
    test(dimensions, a, random.cells(region, random.integer(0, 9), 4));
  }
}

TEST(CellSet, CombinesLikeAPlainSet) {
  for_random_sets([](int, const CellSet& a, const CellSet& b) {
    const PlainSet in_b = plain(b);
    PlainSet in_either = plain(a);
    in_either.insert(in_b.begin(), in_b.end());
    expect_cells(a | b, in_either);
    expect_cells(a & b, filtered(plain(a), [&](const Cell& c) { return in_b.count(c) == 1; }));
    expect_cells(a - b, filtered(plain(a), [&](const Cell& c) { return in_b.count(c) == 0; }));
    std::vector<strata::Run> jumbled(b.runs().rbegin(), b.runs().rend());
    jumbled.insert(jumbled.end(), a.runs().begin(), a.runs().end());
    expect_cells(CellSet(jumbled), in_either);
    EXPECT_EQ(a.united(b, {3, -2, 1}), a | b.shifted({3, -2, 1}));
    EXPECT_EQ(a.intersected(b, {-1, 1, 0}), a & b.shifted({-1, 1, 0}));
    EXPECT_EQ(a.clipped(b.bounds()), a & CellSet(b.bounds()));
    EXPECT_EQ(a.clipped(a.bounds()), a);
  });
}

TEST(CellSet, GrowsAndShiftsLikeAPlainSet) {
  for_random_sets([](int dimensions, const CellSet& a, const CellSet&) {
    expect_cells(a.shifted({3, -2, 1}), moved_by_each(plain(a), {{3, -2, 1}}));
    expect_cells(a.grown(dimensions), moved_by_each(plain(a), steps_within(1, dimensions)));
    expect_cells(stencil_of(a, dimensions), moved_by_each(plain(a), steps_within(2, dimensions)));
    const int axis = dimensions - 1;
    for (int distance = 0; distance <= 5; ++distance) {
      std::vector<Cell> line;
      for (int d = -distance; d <= distance; ++d) line.push_back(step_along(axis, d));
      expect_cells(a.grown_along(axis, distance), moved_by_each(plain(a), line));
    }
  });
}

TEST(CellSet, CoarsensAndRefinesLikeAPlainSet) {
  for_random_sets([](int dimensions, const CellSet& a, const CellSet&) {
    PlainSet parents;
    PlainSet children;
    for (const Cell& cell : plain(a)) {
      parents.insert(parent_of(cell));
      for (int n = 0; n < 1 << dimensions; ++n) {
        children.insert(cell + cell + Cell{n & 1, n >> 1 & 1, n >> 2});
      }
    }
    expect_cells(a.coarsened(), parents);
    expect_cells(a.refined(dimensions), children);
  });
}

TEST(CellSet, SurvivesALetter) {
  for_random_sets([](int, const CellSet& a, const CellSet& b) {
    std::vector<int> letter;
    write_cells(letter, a);
    write_cells(letter, b);
    std::size_t at = 0;
    EXPECT_EQ(read_cells(letter, at), a);
    EXPECT_EQ(read_cells(letter, at), b);
    EXPECT_EQ(at, letter.size());
  });
}

TEST(Numbering, CountsInStorageOrder) {
  for_random_sets([](int, const CellSet& a, const CellSet& b) {
    const Numbering numbering(a, 5);
    int next = 5;
    a.for_each([&](const Cell& cell) { EXPECT_EQ(numbering.find(cell), next++); });
    EXPECT_EQ(numbering.end(), next);
    (b - a).for_each(
        [&](const Cell& cell) { EXPECT_EQ(numbering.find(cell), Numbering::kAbsent); });
  });
}

TEST(NumberFinder, AgreesWithItsNumberingInAnyOrder) {
  for_random_sets([](int, const CellSet& a, const CellSet& b) {
    const Numbering numbering(a, 5);
    NumberFinder finder(numbering);
    std::vector<strata::Run> runs = b.runs();
    runs.insert(runs.end(), a.runs().rbegin(), a.runs().rend());
    for (const strata::Run& run : runs) {
      EXPECT_EQ(finder.find(run.first()), numbering.find(run.first()));
      CellSet parts;
      finder.for_each_part(run, [&](const strata::Run& part, int first) {
        parts.append(part);
        EXPECT_EQ(first, numbering.at(part.first()));
      });
      EXPECT_EQ(parts, a & CellSet(std::vector{run}));
    }
    EXPECT_THROW(finder.at({99, 0, 0}), std::logic_error);
  });
}

TEST(Numbering, RefusesMoreCellsThanAnIntCounts) {
  const CellSet huge(Box{{0, 0, 0}, {1 << 29, 8, 1}});
  EXPECT_EQ(huge.size(), std::int64_t{1} << 32);
  EXPECT_THROW(Numbering{huge}, std::length_error);
}

TEST(Shape, SharesOutTheCellsWhoseCentresItHolds) {
  for (unsigned seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const Domain domain = random.domain(1 + static_cast<int>(seed % 3)).refined();
    Point a{};
    Point b{};
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      a[axis] = random.real(-1, 0.5);
      b[axis] = a[axis] + random.real(0, 1);
    }
    const Shape shape = seed % 2 == 0 ? Shape::sphere(a, random.real(0, 1)) : Shape::box(a, b);
    const std::array parts{shape.cells(domain, 0, 3), shape.cells(domain, 1, 3),
                           shape.cells(domain, 2, 3)};
    const CellSet all = parts[0] | parts[1] | parts[2];
    EXPECT_EQ(parts[0].size() + parts[1].size() + parts[2].size(), all.size());
    expect_cells(all, filtered(plain(CellSet(domain.box())),
                               [&](const Cell& cell) { return shape.holds(domain.centre(cell)); }));
  }
}

}  // namespace
}  // namespace strata
