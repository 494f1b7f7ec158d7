// The storage indices around a cell, for the lists that are built run by run. Each finder is quick
// if its cells come in storage order: see NumberFinder.
#pragma once

#include "kernels/levels/restriction.hpp"
#include "kernels/spans.hpp"
#include "src/mesh/level.hpp"

namespace strata {

/// Child n = x + 2 y + 4 z of a parent. Bits for absent axes are ignored.
inline Cell child_of(const Cell& parent, int n, int dimensions) {
  Cell child{};
  for (int axis = 0; axis < dimensions; ++axis) child[axis] = 2 * parent[axis] + (n >> axis & 1);
  return child;
}

class SpanFinder {
 public:
  SpanFinder(const Numbering& storage, int dimensions) : dimensions_(dimensions), own_(storage) {
    beside_.fill(own_);
  }

  /// With no length, and with offsets to the neighbours along the first `dimensions` axes.
  Span starting_at(const Cell& cell) {
    Span span{own_.at(cell), 0, {}};
    for (int n = 0; n < 2 * dimensions_ - 2; ++n)
      span.offset[n / 2][n % 2] = beside_[n].at(cell + step_across(n + 2)) - span.first;
    return span;
  }

 private:
  int dimensions_;
  NumberFinder own_;
  std::array<NumberFinder, 4> beside_;
};

class ChildRowsFinder {
 public:
  explicit ChildRowsFinder(const Level& fine) : dimensions_(fine.domain.dimensions) {
    finders_.fill(NumberFinder(fine.storage));
  }

  ChildRows of(const Cell& parent) {
    const int distinct = 1 << (dimensions_ - 1);
    ChildRows rows{};
    for (int n = 0; n < 4; ++n) {
      rows.first[n] = n < distinct ? finders_[n].at(child_of(parent, 2 * n, dimensions_))
                                   : rows.first[n - distinct];
    }
    return rows;
  }

 private:
  int dimensions_;
  std::array<NumberFinder, 4> finders_;
};

/// For one face of covered cells whose children have that face in `outer`.
class FineFacesFinder {
 public:
  FineFacesFinder(const FaceSlots& outer, int face, int dimensions)
      : face_(face), dimensions_(dimensions), first_(outer.front().first()) {
    finders_.fill(NumberFinder(outer[face]));
  }

  /// Counted from the first outer slot.
  FineFaces of(const Cell& covered) {
    const int axis = face_ / 2;
    FineFaces faces{};
    for (int n = 0; n < 4; ++n) {
      const int child = face_ % 2 << axis | n % 2 << (axis + 1) % 3 | n / 2 << (axis + 2) % 3;
      faces.slot[n] = finders_[n].at(child_of(covered, child, dimensions_)) - first_;
    }
    return faces;
  }

 private:
  int face_, dimensions_, first_;
  std::array<NumberFinder, 4> finders_;
};

}  // namespace strata
