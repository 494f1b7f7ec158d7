#include "src/evolve/step/coupling.hpp"

#include "src/mesh/index_lists.hpp"

namespace strata {

Coupling::Coupling(StepContext& context, const Level& coarse, const LevelFields& coarse_fields,
                   const Level& fine, const LevelFields& fine_fields)
    : context_(context),
      coarse_(coarse),
      fine_(fine),
      coarse_fields_(coarse_fields),
      fine_fields_(fine_fields),
      fields_(context.system.field_count()),
      parent_state_(make_field("strata::parent_state", fine.parents.stencil.end(), fields_)),
      parent_rate_(make_field("strata::parent_rate", fine.parents.stencil.end(), fields_)),
      states_(context.network, "prolongation", fine.number, fine.parents.prolongation,
              coarse.storage, fine.parents.stencil, fields_),
      rates_(states_.another()),
      families_(list_families(fine.parents.of_exterior, fine.parents.stencil, fine)),
      flux_source_{list_fine_faces(coarse.children.fine_fluxes, fine),
                   make_field("strata::mean_fluxes", face_count(fine.faces.outer), fields_)},
      inner_slots_(list_inner_slots(coarse)),
      fluxes_(context.network, "fine_fluxes", fine.number, coarse.children.fine_fluxes.traffic(),
              fields_),
      restriction_(context.network, "restriction", coarse, fine, fields_) {
  assert(fine.number == coarse.number + 1);
  if (context_.prolongs_from_rates()) {
    parents_at_boundary_ =
        list_parents_at_boundary(fine.parents.of_exterior, coarse.domain, context.system);
  } else {
    parent_primitive_ = context.parent_primitives.with_room_for(fine.parents.stencil.end(),
                                                                context.system.primitive_count());
    exterior_ = list_copies(fine.exterior.coarse_fine, fine.storage);
    parent_boundary_ = list_boundary_cells(fine.parents.stencil, coarse.domain, context.system);
  }
}

void Coupling::send_parent_state() {
  elapsed_ = 0;
  prolonged_ = {};
  context_.timers.time(Region::kProlongation, [&] {
    states_.begin(coarse_fields_.state);
    states_.copy_local(coarse_fields_.state, parent_state_);
  });
}

void Coupling::send_parent_rate() {
  context_.timers.time(Region::kProlongation, [&] {
    rates_.begin_soon(coarse_fields_.rate);
    rates_.copy_local(coarse_fields_.rate, parent_rate_);
  });
}

void Coupling::prolong_into(const Field& fine_field, double ahead) {
  assert(ahead >= 0);
  context_.timers.time(Region::kProlongation, [&] {
    const Prolonged last = std::exchange(prolonged_, {borrowed(fine_field), elapsed_ + ahead});
    // The second stage of one fine step and the first of the next are at the same time.
    if (last.elapsed == prolonged_.elapsed) {
      if (last.field.data() == fine_field.data()) return;
      // A GPU moves fewer bytes if it prolongs again.
      if (!context_.prolongs_from_rates())
        return copy_spans("strata::copy_exterior", exterior_, last.field, fine_field);
    }
    states_.finish(parent_state_);
    if (elapsed_ + ahead > 0) rates_.finish(parent_rate_);
    interpolate_parents(elapsed_ + ahead, prolonged_.field);
    if (length_of(frozen_parents_) == 0) return;
    hand_over("strata::frozen_parents", length_of(frozen_parents_),
              ListedStates{frozen_parents_, parent_state_}, 0,
              ListedStates{frozen_children_, fine_field}, 0);
  });
}

void Coupling::interpolate_parents(double elapsed, const Field& fine_field) const {
  const SystemKernels& kernels = context_.kernels();
  const List<Family> families = borrowed(families_);
  const Field state = borrowed(parent_state_);
  // At the start the rate has no effect, and so need not be read.
  const Field rate = elapsed > 0 ? borrowed(parent_rate_) : state;
  if (context_.prolongs_from_rates()) {
    kernels.prolong_from_rates(families, parents_at_boundary_, state, rate, elapsed, fine_field);
    return;
  }
  const Field primitive = borrowed(parent_primitive_);
  kernels.extrapolate_parents(fine_.parents.stencil.end(), state, rate, elapsed, primitive);
  fill_boundaries(parent_boundary_, primitive);
  if (context_.system.is_well_balanced()) {
    kernels.prolong_atmosphere(families, inverse_widths_of(coarse_.domain), primitive, state,
                               fine_field);
  } else {
    kernels.prolong(fine_.domain.dimensions, families, primitive, state, fine_field);
  }
}

Job<AverageFluxes> Coupling::record_fine_step(double dt) {
  assert(dt > 0);
  elapsed_ += dt;
  const FaceSlots& outer = fine_.faces.outer;
  return {"strata::average_fluxes",
          divide_up(face_count(outer), AverageFluxes::kSlotsPerThread),
          {borrowed(fine_fields_.first_fluxes), borrowed(fine_fields_.second_fluxes),
           outer.front().first(), face_count(outer), dt / elapsed_, borrowed(flux_source_.fine)}};
}

void Coupling::begin_fine_fluxes() {
  assert(elapsed_ > 0 && "the fine level must have stepped");
  context_.timers.time(Region::kFineFluxes, [&] {
    const MeanOfFaces source{borrowed(flux_source_.coarse_faces), borrowed(flux_source_.fine)};
    fluxes_.begin_soon(source);  // with the restriction, which follows
    fluxes_.copy_local(source, {borrowed(inner_slots_), borrowed(coarse_fields_.fine_fluxes)});
  });
}

void Coupling::finish_fine_fluxes() {
  if (!fluxes_.has_messages()) return;
  context_.timers.time(Region::kFineFluxes, [&] {
    fluxes_.finish(ListedStates{inner_slots_, coarse_fields_.fine_fluxes});
  });
}

void Coupling::begin_restriction() {
  if (context_.mesh.comm().size() == 1) return;
  context_.timers.time(Region::kRestriction, [&] { restriction_.begin(fine_fields_.state); });
}

void Coupling::finish_restriction() {
  context_.timers.time(Region::kRestriction,
                       [&] { restriction_.finish(fine_fields_.state, coarse_fields_.state); });
}

CellSet Coupling::freeze_parents(const CellSet& coarse_cells) {
  const Numbering& stencil = fine_.parents.stencil;
  const Route asked = find_route(context_.mesh.comm(), coarse_.domain, coarse_.partition(),
                                 coarse_cells & coarse_.leaves, {stencil.cells()});
  CellSet children = asked.received().refined(fine_.domain.dimensions) & fine_.exterior.coarse_fine;
  std::vector<int> from;
  std::vector<int> to;
  children.for_each([&](const Cell& child) { from.push_back(stencil.at(parent_of(child))); });
  fine_.storage.list(children, to);
  frozen_parents_ = upload("strata::frozen_parents", from);
  frozen_children_ = upload("strata::frozen_children", to);
  prolonged_ = {};
  return children;
}

}  // namespace strata
