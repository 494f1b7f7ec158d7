#include "src/gravity/grid_boundary.hpp"

#include "src/gravity/options.hpp"
#include "src/mesh/index_lists.hpp"

namespace strata {

GridBoundary::GridBoundary(const Domain& domain, const CellSet& inside, const Numbering& storage)
    : middle_(middle_of(domain, 0)) {
  std::vector<CopiedSpan> images;
  std::vector<FarCell> far;
  for (int face = 0; face < 2 * domain.dimensions; ++face) {
    const int axis = face / 2;
    if (domain.is_periodic(axis)) continue;
    Box layer = domain.box_within_boundaries();
    layer.lower[axis] = face % 2 == 0 ? 0 : domain.cells[axis] - 1;
    layer.upper[axis] = layer.lower[axis] + 1;
    const Cell step = step_across(face);
    const bool is_far = is_isolated(domain, face);
    NumberFinder cells(storage);
    NumberFinder sources(storage);
    const CellSet at_side = inside.clipped(layer);
    for (const Run& run : at_side.runs()) {
      const int first = cells.at(run.first() + step);
      add_copies(images, first, sources.at(run.first()), run.length(), 1, is_far ? 1 : 0);
      for (int i = 0; is_far && i < run.length(); ++i) {
        const Cell cell = run.first() + step_along(0, i);
        FarCell& entry = far.emplace_back(FarCell{first + i, {}});
        for (int a = 0; a < 3; ++a) entry.face[a] = 2 * cell[a] + 1 + step[a] - domain.cells[a];
      }
    }
  }
  images_ = upload("strata::gravity::images", images);
  far_ = upload("strata::gravity::far_cells", far);
}

void GridBoundary::fill(const Field& correction) const {
  copy_spans("strata::gravity::fill_boundary", images_, correction, correction);
}

void GridBoundary::fill(const Field& potential, const Multipole& multipole) const {
  fill(potential);
  add_far_potential(far_, middle_, multipole, potential.data());
}

}  // namespace strata
