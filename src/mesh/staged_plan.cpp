#include "src/mesh/index_lists.hpp"
#include "src/mesh/list_building.hpp"
#include "src/mesh/sweep_plans.hpp"

namespace strata {

StagedPlan plan_staged(const Level& level, const CellSet& cells) {
  const int dimensions = level.domain.dimensions;
  const Numbering& storage = level.storage;
  StagedPlan plan;
  plan.stencil = list_spans(stencil_of(cells, dimensions), storage);
  plan.reconstructed = list_spans(cells.grown(dimensions), storage, dimensions);
  for (int axis = 0; axis < dimensions; ++axis) {
    plan.faces[axis] = list_spans(cells | cells.shifted(step_along(axis, 1)), storage, dimensions);
  }
  plan.updated = list_spans(cells, storage, dimensions);
  const auto add_faces = [&](RunRange runs, std::vector<StagedFace>& faces) {
    RegisterFinder registers(level);
    for (const Run& run : runs) {
      registers.for_each_part(run, [&](int face, const Run& part, int slot) {
        const int above = storage.at(part.first() + step_along(face / 2, face % 2));
        for (int i = 0; i < part.length(); ++i) faces.push_back({above + i, face / 2, slot + i});
      });
    }
  };
  plan.registered = list_by_runs<StagedFace>("strata::staged::registered", cells, add_faces);
  return plan;
}

}  // namespace strata
