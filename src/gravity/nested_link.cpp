#include "src/gravity/nested_link.hpp"

#include "src/gravity/lists.hpp"

namespace strata {

NestedLink::Stencil::Stencil(const Level& fine)
    : parents(fine.interior.proper.coarsened()),
      interpolated(parents | fine.parents.of_exterior),
      numbering(interpolated.grown(fine.domain.dimensions)) {}

NestedLink::NestedLink(Network& network, const Grid& coarse, const Grid& fine,
                       const Stencil& stencil, const Route& prolongation)
    : fine_(fine),
      stencil_(make_field("strata::gravity::stencil", stencil.numbering.end(), 1)),
      boundary_(coarse.level.domain, stencil.interpolated, stencil.numbering),
      corrections_(network, "gravity_prolongation", fine.level.number, prolongation,
                   coarse.level.storage, stencil.numbering, 1),
      potentials_(network, "gravity_prolongation", fine.level.number,
                  fine.level.parents.prolongation, coarse.level.storage, stencil.numbering, 1),
      parents_(list_parent_spans(stencil.parents, stencil.numbering, fine.level)),
      shared_faces_(list_shared_faces(fine.level, stencil.numbering)),
      exterior_(list_families(parents_beside(fine.level), stencil.numbering, fine.level)),
      restriction_(network, "gravity_restriction", coarse.level, fine.level, 1),
      fine_rises_{list_fine_faces(coarse.level.children.fine_fluxes, fine.level), {}},
      rises_(network, "gravity_fluxes", fine.level.number,
             coarse.level.children.fine_fluxes.traffic(), 1) {
  fine_rises_.fine = fine.rises_to_coarser;
  coarse_rises_ = {list_inner_slots(coarse.level), coarse.rises_from_finer};
}

void NestedLink::restrict(const Field& fine, const Field& coarse) {
  restriction_.begin(fine);
  restriction_.finish(fine, coarse);
}

void NestedLink::prolong(const Field& correction) {
  corrections_.move(correction, stencil_);
  boundary_.fill(stencil_);
  prolong_correction(parents_, fine_.level.domain.dimensions, stencil_.data(), correction.data());
  interpolate_across_faces(shared_faces_, stencil_.data(), fine_.beyond_coarser.data());
}

void NestedLink::fetch_potential(const Field& coarse, const Multipole& multipole) {
  potentials_.move(coarse, stencil_);
  boundary_.fill(stencil_, multipole);
  interpolate_across_faces(shared_faces_, stencil_.data(), fine_.beyond_coarser.data());
}

void NestedLink::fill_exterior(const Field& fine) const {
  prolong_potential(exterior_, stencil_, fine);
}

void NestedLink::send_rises() {
  rises_.begin(fine_rises_);
  rises_.copy_local(fine_rises_, coarse_rises_);
  rises_.finish(coarse_rises_);
}

}  // namespace strata
