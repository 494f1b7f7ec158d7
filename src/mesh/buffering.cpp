#include "src/mesh/buffering.hpp"

#include "src/mesh/slabs.hpp"
#include "src/mesh/submeshes.hpp"

namespace strata {
namespace {

/// The Courant limit holds along each axis, so a feature may move this far along all of them.
CellSet widened(const CellSet& tagged, int width, const Domain& domain) {
  return domain.wrapped(grown_by_slabs(tagged, width, domain.dimensions, [&](const CellSet& cells) {
    CellSet grown = cells.grown_along(0, width);
    for (int axis = 1; axis < domain.dimensions; ++axis) grown = grown.grown_along(axis, width);
    return grown;
  }));
}

CellSet rounded_out(const CellSet& cells, int granularity, int dimensions) {
  if (granularity == 1) return cells;
  return rounded_out(cells.coarsened(), granularity / 2, dimensions).refined(dimensions);
}

}  // namespace

std::vector<CellSet> buffer_tags(const Domain& top, int base, std::vector<CellSet> tags,
                                 Buffering buffering) {
  CellSet needed_by_finer;
  for (int l = static_cast<int>(tags.size()) - 1; l >= base; --l) {
    const Domain domain = top.refined(l);
    const CellSet wanted = widened(tags[l], buffering.width, domain) | needed_by_finer;
    tags[l] = rounded_out(wanted, buffering.granularity, domain.dimensions).clipped(domain.box());
    if (l > base)
      needed_by_finer = nesting_of(widened(tags[l], buffering.width, domain), domain).coarsened();
  }
  return tags;
}

}  // namespace strata
