#include "src/evolve/step/sides.hpp"

#include "src/mesh/index_lists.hpp"

namespace strata {
namespace {

bool is_beyond(const Domain& domain, const Cell& cell, int face) {
  const int axis = face / 2;
  return axis < domain.dimensions && !domain.is_periodic(axis) &&
         (face % 2 == 0 ? cell[axis] < 0 : cell[axis] >= domain.cells[axis]);
}

/// The domain as one cell beyond it sees it: each side has the kind of its face nearest the cell.
Domain seen_from(const Domain& domain, const std::vector<SidePatch>& patches, const Cell& cell) {
  Domain seen = domain;
  for (const auto& [face, shape, kind] : patches) {
    if (is_beyond(domain, cell, face) && shape.holds(domain.on_side(face, cell)))
      seen.boundary[face] = kind;
  }
  return seen;
}

Domain with_side(Domain domain, int face, Boundary kind) {
  domain.boundary[face] = kind;
  return domain;
}

}  // namespace

bool has_plain_sides(const Domain& domain, const System& system, const Forcing& forcing) {
  const auto has = [&](Boundary kind) { return has_side(domain, {}, kind); };
  return forcing.patches.empty() && !system.is_well_balanced() && !has(Boundary::kInflow) &&
         !has(Boundary::kDiode) && !has(Boundary::kProblem) &&
         (system.auxiliary_count() == 0 || !has(Boundary::kOutflow));
}

Sides::Sides(StepContext& context, const Level& level) : context_(context), level_(level) {
  if (context.has_plain_sides) {
    plain_ = list_boundary_cells(level.storage, level.domain, context.system);
  } else {
    list_cells_beyond();
  }
}

void Sides::list_cells_beyond() {
  const System& system = context_.system;
  const Numbering& storage = level_.storage;
  std::vector<SideCell> followers;
  std::vector<OwnSideCell> own;
  std::vector<Cell> steady;
  std::vector<Cell> varying;
  level_.exterior.boundary().for_each([&](const Cell& cell) {
    const Domain seen = seen_from(level_.domain, context_.forcing.patches, cell);
    const auto source_in = [&](const Domain& domain) {
      const auto [inside, axes] = domain.boundary_source(cell);
      SideSource source{storage.at(inside), reversed_by_axes(system, axes), {}};
      for (int axis = 0; axis < 3; ++axis)
        source.distance[axis] = static_cast<std::int8_t>(cell[axis] - inside[axis]);
      return source;
    };
    const SideSource source = source_in(seen);
    SideCell& follower = followers.emplace_back(SideCell{storage.at(cell), source, source, 0, 0});

    int face = 0;
    int faces = 0;
    bool is_inflow = false;
    for (int each = 0; each < 6; ++each) {
      if (!is_beyond(seen, cell, each)) continue;
      face = each;
      ++faces;
      is_inflow |= seen.boundary[face] == Boundary::kInflow;
    }
    if (is_inflow) {
      const auto& varies_at = context_.forcing.inflow_varies_at;
      (varies_at && varies_at(seen.centre(seen.wrapped_cell(cell))) ? varying : steady)
          .push_back(cell);
    }
    // No flux is reconstructed from a cell beyond a corner, so it need not heed the rules below.
    if (faces > 1) return;
    follower.normal_field = static_cast<std::int8_t>(system.momentum_field(face / 2).value_or(0));
    if (!is_wall(seen.boundary[face]))
      follower.closed.reversed = follower.open.reversed ^= system.fields_reversed_by_open_side();
    if (seen.boundary[face] == Boundary::kDiode) {
      follower.closed = source_in(with_side(seen, face, Boundary::kReflecting));
      follower.closed.reversed ^=
          system.fields_reversed_by(face / 2) ^ system.fields_reversed_by_diode(face / 2);
      follower.outwards = face % 2 == 0 ? -1 : 1;
    } else if (seen.boundary[face] == Boundary::kProblem) {
      own.push_back({follower.cell, source_in(with_side(seen, face, Boundary::kReflecting)).cell,
                     source.cell, face, place_of(seen.wrapped_cell(cell), seen)});
    }
  });
  followers_ = upload("strata::sides::followers", followers);
  own_ = upload("strata::sides::own", own);
  steady_inflow_ = Inflow(context_, std::move(steady));
  varying_inflow_ = Inflow(context_, std::move(varying));
  steady_inverse_dt_ = steady_inflow_.inverse_dt(context_, level_, 0);
}

void Sides::set_time(double time) {
  const std::optional<double> before = std::exchange(time_, time);
  if (!context_.forcing.inflow || before == time) return;
  context_.timers.time(Region::kBoundaries, [&] {
    if (!before) steady_inflow_.evaluate(context_, level_, 0);
    varying_inflow_.evaluate(context_, level_, time);
  });
}

void Sides::fill(const Field& conserved) const {
  if (level_.exterior.boundary().empty()) return;
  context_.timers.time(Region::kBoundaries, [&] {
    if (context_.has_plain_sides) return fill_boundaries(plain_, conserved);
    context_.kernels().fill_sides(followers_, inverse_widths_of(level_.domain), conserved);
    steady_inflow_.write_to(conserved);
    varying_inflow_.write_to(conserved);
    if (length_of(own_) > 0) {
      context_.forcing.own_side(
          SideJob{&context_.system, own_, middle_of(level_.domain, time_.value_or(0)), conserved});
    }
  });
}

}  // namespace strata
