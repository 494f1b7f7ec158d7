#include "src/gravity/resampled_link.hpp"

#include "src/gravity/options.hpp"
#include "src/mesh/list_building.hpp"

namespace strata {
namespace {

using TapsByAxis = std::array<std::vector<Taps>, 3>;

/// Each fine cell counts by its share of the coarse cell, so that totals are kept. Beside an
/// isolated side, it counts less if it is nearer to that: see Grid::restrict_residual().
Taps overlap_taps(const Domain& fine, const Domain& coarse, int axis, int cell) {
  // In units that divide both cells' widths.
  const std::int64_t fine_width = coarse.cells[axis];
  const std::int64_t coarse_width = fine.cells[axis];
  const std::int64_t begin = cell * coarse_width;
  Taps taps{};
  for (int n = 0; n < Taps::kCount; ++n) {
    const std::int64_t read = begin / fine_width + n;
    const std::int64_t overlap = std::min((read + 1) * fine_width, begin + coarse_width) -
                                 std::max(read * fine_width, begin);
    taps.cell[n] = static_cast<int>(std::min(read, (begin + coarse_width - 1) / fine_width));
    if (overlap <= 0) continue;
    taps.weight[n] = static_cast<double>(overlap) / fine.cells[axis];
    // From -1 at the coarse cell's lower face to 1 at its upper.
    const double place =
        static_cast<double>(2 * (std::max(read * fine_width, begin) - begin) + overlap) /
            fine.cells[axis] -
        1;
    if (cell == 0 && is_isolated(fine, 2 * axis)) taps.weight[n] *= std::min(1 + place, 1.0);
    if (cell + 1 == coarse.cells[axis] && is_isolated(fine, 2 * axis + 1))
      taps.weight[n] *= std::min(1 - place, 1.0);
  }
  return taps;
}

/// The mean within the fine cell of the parabola that has the three nearest coarse cells' means.
Taps parabola_taps(const Domain& coarse, const Domain& fine, int axis, int cell) {
  const int count = coarse.cells[axis];
  if (count == fine.cells[axis]) return {{cell, cell, cell}, {1, 0, 0}};
  const double width = static_cast<double>(count) / fine.cells[axis];
  const int nearest = static_cast<int>((cell + 0.5) * width);
  const double x = (cell + 0.5) * width - (nearest + 0.5);
  const double bend = x * x + (width * width - 1) / 12;
  Taps taps{{nearest - 1, nearest, nearest + 1}, {0.5 * (bend - x), 1 - bend, 0.5 * (bend + x)}};
  for (int n = 0; n < Taps::kCount && !coarse.is_periodic(axis); ++n) {
    if (taps.cell[n] >= 0 && taps.cell[n] < count) continue;
    taps.cell[n] = nearest;  // its image
    if (is_isolated(coarse, 2 * axis + n / 2)) taps.weight[n] = -taps.weight[n];
  }
  return taps;
}

TapsByAxis all_taps(const Domain& from, const Domain& to) {
  const auto taps_of = to.cells < from.cells ? overlap_taps : parabola_taps;
  TapsByAxis taps;
  for (int axis = 0; axis < 3; ++axis) {
    for (int cell = 0; cell < to.cells[axis]; ++cell)
      taps[axis].push_back(taps_of(from, to, axis, cell));
  }
  return taps;
}

/// Calls visit(row, weight) for the part of each row that a run reads.
template <class Visit>
void for_each_row(const Run& run, const TapsByAxis& taps, const Visit& visit) {
  const Taps& along_y = taps[1][run.j];
  const Taps& along_z = taps[2][run.k];
  for (int z = 0; z < Taps::kCount; ++z) {
    for (int y = 0; y < Taps::kCount; ++y) {
      const double weight = along_y.weight[y] * along_z.weight[z];
      if (weight == 0) continue;
      visit(Run{along_z.cell[z], along_y.cell[y], taps[0][run.begin].cell[0],
                taps[0][run.end - 1].cell[Taps::kCount - 1] + 1},
            weight);
    }
  }
}

CellSet cells_tapped(const CellSet& cells, const TapsByAxis& taps) {
  std::vector<Run> rows;
  for (const Run& run : cells.runs())
    for_each_row(run, taps, [&](const Run& row, double /*weight*/) { rows.push_back(row); });
  return CellSet(std::move(rows));
}

}  // namespace

ResampledLink::ResampledLink(Network& network, const Level& coarse, const Level& fine)
    : down_(network, "gravity_restriction", fine, coarse, all_taps(fine.domain, coarse.domain)),
      up_(network, "gravity_prolongation", coarse, fine, all_taps(coarse.domain, fine.domain)) {}

CellSet ResampledLink::cells_read(const Domain& from, const Level& to) {
  return cells_tapped(to.interior.proper, all_taps(from, to.domain));
}

ResampledLink::Resampler::Resampler(Network& network, const char* kind, const Level& from,
                                    const Level& to, const TapsByAxis& taps)
    : read_(cells_tapped(to.interior.proper, taps)),
      fetched_(make_field("strata::gravity::fetched", read_.end(), 1)),
      transfer_(network, kind, std::max(from.number, to.number),
                find_route(network.comm, from.domain, from.partition(), from.interior.proper,
                           {read_.cells()}),
                from.storage, read_, 1),
      along_x_(upload("strata::gravity::taps", taps[0])) {
  const auto add = [&](RunRange runs, std::vector<ResampledSpan>& spans) {
    for (const Run& run : runs) {
      ResampledSpan span{to.storage.at(run.first()), 0, run.begin, 0, {}, {}};
      for_each_row(run, taps, [&](const Run& row, double weight) {
        span.row[span.rows] = read_.at(row.first()) - row.begin;
        span.weight[span.rows++] = weight;
      });
      for (; span.x < run.end; span.x += span.length, span.first += span.length) {
        span.length = std::min(run.end - span.x, kMaxSpanLength);
        spans.push_back(span);
      }
    }
  };
  spans_ = list_by_runs<ResampledSpan>("strata::gravity::resampled", to.interior.proper, add);
}

void ResampledLink::Resampler::apply(const Field& from, const Field& to) {
  transfer_.move(from, fetched_);
  resample(spans_, along_x_, fetched_.data(), to.data());
}

}  // namespace strata
