#include "src/mesh/numbering.hpp"

#include <algorithm>
#include <climits>
#include <stdexcept>

namespace strata {

Numbering::Numbering(CellSet cells, int first) : cells_(std::move(cells)), first_(first) {
  if (cells_.empty()) return;
  starts_.assign(cells_.runs().size() + 1, first);
  int* start = starts_.data();
  std::int64_t next = first;
  for (const Run& run : cells_.runs()) *++start = static_cast<int>(next += run.length());
  // Fields add a little padding to the last number.
  if (next > INT_MAX - 1024) {
    throw std::length_error("a rank would hold over 2^31 cells of one level: use more ranks");
  }
}

int Numbering::find(const Cell& cell) const {
  const std::vector<Run>& runs = cells_.runs();
  if (runs.empty()) return kAbsent;
  // The last run that does not begin after the cell. Branches here would be unpredictable.
  const std::int64_t row = row_of({cell[2], cell[1], 0, 0});
  std::size_t last = 0;
  for (std::size_t count = runs.size(); count > 1; count -= count / 2) {
    const Run& middle = runs[last + count / 2];
    const std::int64_t is_past = middle.begin > cell[0] ? 1 : 0;
    last += row_of(middle) + is_past <= row ? count / 2 : 0;
  }
  const Run& run = runs[last];
  if (row_of(run) != row || cell[0] < run.begin || cell[0] >= run.end) return kAbsent;
  return starts_[last] + (cell[0] - run.begin);
}

int Numbering::at(const Cell& cell) const {
  const int number = find(cell);
  if (number == kAbsent) NumberFinder::refuse_absent_cell();
  return number;
}

CellSet Numbering::cells_numbered(const std::vector<int>& numbers) const {
  std::vector<Run> runs;
  for (const int number : numbers) {
    const auto start = std::upper_bound(starts_.begin(), starts_.end(), number) - 1;
    const Run& run = cells_.runs()[start - starts_.begin()];
    const int i = run.begin + (number - *start);
    runs.push_back({run.k, run.j, i, i + 1});
  }
  return CellSet(std::move(runs));
}

CellSet Numbering::slice(std::int64_t begin, std::int64_t end) const {
  CellSet part;
  if (cells_.empty()) return part;
  auto r = static_cast<std::size_t>(std::upper_bound(starts_.begin() + 1, starts_.end(), begin) -
                                    starts_.begin() - 1);
  for (; r < cells_.runs().size() && starts_[r] < end; ++r) {
    const Run& run = cells_.runs()[r];
    const auto place = [&](std::int64_t number) {
      return run.begin +
             static_cast<int>(std::clamp<std::int64_t>(number - starts_[r], 0, run.length()));
    };
    part.append({run.k, run.j, place(begin), place(end)});
  }
  return part;
}

void Numbering::list(const CellSet& subset, std::vector<int>& numbers) const {
  NumberFinder finder(*this);
  for (const Run& run : subset.runs()) {
    const int first = finder.at(run.first());
    for (int i = 0; i < run.length(); ++i) numbers.push_back(first + i);
  }
}

void NumberFinder::refuse_absent_cell() {
  throw std::logic_error("a cell that the mesh needs is not stored");
}

}  // namespace strata
