#include "miniapp/simulation/doubts.hpp"

#include <fmt/format.h>

#include "kernels/gravity/fluid.hpp"
#include "miniapp/input/sides.hpp"
#include "miniapp/problems/gravity/star.hpp"
#include "miniapp/setup/field_at_walls.hpp"
#include "miniapp/simulation/floor.hpp"

namespace strata {
namespace {

using Doubts = std::vector<std::string>;

/// The scheme is unsplit, so the Courant numbers along the axes must add up to at most 1.
void doubt_courant_factor(const Settings& settings, Doubts& doubts) {
  const bool is_refined = settings.adapt || !settings.refinements.empty();
  int axes = 0;
  for (int axis = 0; axis < settings.domain.dimensions; ++axis) {
    // No wave crosses an axis whose one cell has copies of itself on both sides.
    const auto copies = [&](int face) {
      return settings.domain.is_periodic(axis) ||
             (settings.domain.boundary[face] == Boundary::kOutflow && settings.patches.empty());
    };
    if (is_refined || settings.domain.cells[axis] > 1 || !copies(2 * axis) || !copies(2 * axis + 1))
      ++axes;
  }
  if (settings.time.cfl * axes <= 1) return;
  doubts.push_back(fmt::format(
      "time.cfl = {:g} is above {:.3g}, the limit of stability in {}-D, so errors may grow without "
      "bound",
      settings.time.cfl, 1.0 / axes, axes));
}

/// Collective. A plain wall cannot hold up the cell beside it, which then heats up. The rate is
/// about a tenth of (cell width / scale height) x (sound speed / scale height). A well-balanced one
/// fails only if the cell is wider than its scale height.
bool wall_fails_to_hold(const Settings& settings, const Evolution& evolution, int face) {
  constexpr double kHarmless = 0.01;
  const int axis = face / 2;
  const double worst =
      maximum(evolution, [&](const Domain& domain, const Cell& cell, const State& w) {
        if (cell[axis] != (face % 2 == 0 ? 0 : domain.cells[axis] - 1)) return 0.0;
        const double scale_height =
            w[kPressure] / std::abs(w[kDensity] * settings.hydro.gravity[axis]);
        if (settings.hydro.well_balanced) return domain.width(axis) > scale_height ? 1.0 : 0.0;
        const double crossings = settings.time.end *
                                 settings.hydro.gas.sound_speed(w[kDensity], w[kPressure]) /
                                 scale_height;
        return domain.width(axis) / scale_height * std::max(1.0, 0.1 * crossings);
      });
  return worst > kHarmless;
}

void doubt_sides_under_gravity(const Settings& settings, const Evolution& evolution,
                               Doubts& doubts) {
  for (int face = 0; face < 2 * settings.domain.dimensions; ++face) {
    if (settings.hydro.gravity[face / 2] == 0) continue;
    const auto is = [&](Boundary kind) {
      return has_side(settings.domain, settings.patches, kind, face);
    };
    if (is(Boundary::kOutflow)) {
      doubts.push_back(fmt::format(
          "hydro.gravity meets the outflow side {}, which cannot hold an atmosphere: gas will pour "
          "through it; a hydrostatic or diode side can",
          side_name(face)));
    }
    const char* wall = is(Boundary::kHydrostatic)  ? "hydrostatic"
                       : is(Boundary::kReflecting) ? "reflecting"
                       : is(Boundary::kDiode)      ? "diode"
                                                   : nullptr;
    if (wall == nullptr || !wall_fails_to_hold(settings, evolution, face)) continue;
    doubts.push_back(fmt::format(
        "hydro.gravity meets the {} side {}, which cannot hold an atmosphere at rest: {}", wall,
        side_name(face),
        settings.hydro.well_balanced
            ? "the cells beside it are wider than the scale height; refine them"
            : "the gas beside it will heat up; use a hydrostatic side, or hydro.well_balanced = "
              "true"));
  }
}

/// Collective. The expansion holds only outside a sphere around all the mass.
void doubt_far_field(const Settings& settings, const Flow& flow, Doubts& doubts) {
  constexpr double kHarmless = 0.01;
  const Domain& top = settings.domain;
  if (!settings.gravity || !is_isolated(top)) return;
  const Point centre = flow.potential()->centre_of_mass();
  double room = HUGE_VAL;
  for (int face = 0; face < 6; ++face) {
    const double side = face % 2 == 0 ? top.lower[face / 2] : top.upper[face / 2];
    if (is_isolated(top, face)) room = std::min(room, std::abs(side - centre[face / 2]));
  }
  const auto mass_beyond = [&](double radius) {
    return integral_over_leaves(
        flow, [&](const Domain& domain, const Cell& cell, const CellValues& w) {
          return distance_between(domain.centre(cell), centre) >= radius ? w.front() : 0;
        });
  };
  const double outside = mass_beyond(room);
  const double share = outside / mass_beyond(0);
  if (share <= kHarmless) return;
  doubts.push_back(fmt::format(
      "{:.1f}% of the mass is farther from its centre than the nearest open side is, so the "
      "potential on that side is inaccurate: use a larger domain, or periodic sides",
      100 * share));
}

/// Collective. Even across a sharp edge, a sound field's divergence is a small part of its
/// derivatives. In one dimension it is zero.
void doubt_divergence(const Flow& flow, Doubts& doubts) {
  constexpr double kHarmless = 1e-6;
  const double most_share = flow.mesh().dimensions() > 1 ? 0.2 : 0;
  const Quantity* vector = flow.system().solenoidal_vector();
  if (vector == nullptr || flow.clock().steps > 0) return;
  const Divergence divergence = measure_divergence(flow);
  if (divergence.mean <= std::max(kHarmless, most_share * divergence.mean_of_derivatives)) return;
  doubts.push_back(fmt::format(
      "at t = 0 the field '{}' has a divergence, so the flow is unphysical; at a jump or a side, "
      "its normal component must not change",
      vector->primitive));
}

void doubt_refinements(const Settings& settings, const Communicator& comm, Doubts& doubts) {
  for (const auto& [level, shape] : settings.refinements) {
    const Domain coarser = settings.domain.refined(level - 1);
    if (shape.estimate_cells(coarser) > 0 ||
        comm.any(!shape.cells(coarser, comm.rank(), comm.size()).empty())) {
      continue;
    }
    doubts.push_back(
        fmt::format("a shape for level {} holds no cell centre of level {}, and refines nothing",
                    level, level - 1));
  }
}

/// Collective. Whether the shape holds place_of(domain, cell), for any of cells_of(level).
template <class CellsOf, class PlaceOf>
bool holds_any(const Shape& shape, const Mesh& mesh, const CellsOf& cells_of,
               const PlaceOf& place_of) {
  bool holds = false;
  for (const Level& level : mesh.levels()) {
    cells_of(level).for_each(
        [&](const Cell& cell) { holds = holds || shape.holds(place_of(level.domain, cell)); });
  }
  return mesh.comm().any(holds);
}

void doubt_unused_shapes(const Settings& settings, const Mesh& mesh, Doubts& doubts) {
  const bool flows_in = has_side(settings.domain, settings.patches, Boundary::kInflow);
  for (std::size_t n = 0; n < settings.dyes.size(); ++n) {
    const Shape& shape = settings.dyes[n].shape;
    if (!holds_any(
            shape, mesh,
            [&](const Level& level) {
              return level.leaves.clipped(shape.bounds(level.domain)) |
                     (flows_in ? level.exterior.boundary() : CellSet());
            },
            [](const Domain& domain, const Cell& cell) { return domain.centre(cell); })) {
      doubts.push_back(fmt::format("hydro.dye[{}] holds no cell's centre, and dyes nothing", n));
    }
  }
  for (std::size_t n = 0; n < settings.patches.size(); ++n) {
    const int face = settings.patches[n].face;
    if (!holds_any(
            settings.patches[n].shape, mesh,
            [&](const Level& level) { return level.faces.boundary()[face].cells(); },
            [&](const Domain& domain, const Cell& cell) { return domain.on_side(face, cell); })) {
      doubts.push_back(
          fmt::format("mesh.patch[{}] holds the centre of no face on {}", n, side_name(face)));
    }
  }
}

}  // namespace

Doubts doubts_about(const Setup& setup, const Evolution& evolution) {
  const Mesh& mesh = evolution.mesh();
  Doubts doubts = setup.keys.doubts();
  for (std::string& doubt : doubts_about_walls(*setup.problem, setup.settings))
    doubts.push_back(std::move(doubt));
  doubt_courant_factor(setup.settings, doubts);
  doubt_sides_under_gravity(setup.settings, evolution, doubts);
  doubt_far_field(setup.settings, evolution, doubts);
  doubt_divergence(evolution, doubts);
  doubt_refinements(setup.settings, mesh.comm(), doubts);
  // An adaptive mesh that has moved on says nothing of the initial state.
  if (evolution.clock().steps > 0 && setup.settings.adapt) return doubts;
  doubt_unused_shapes(setup.settings, mesh, doubts);
  for (std::string& doubt : setup.problem->doubts_about(mesh)) doubts.push_back(std::move(doubt));
  return doubts;
}

WhyNot doubt_about_floor(const Simulation& simulation) {
  constexpr double kHarmless = 1e-4;
  return floor_beyond(kHarmless, simulation.evolution(), simulation.budget());
}

WhyNot doubt_about_energy(const Simulation& simulation, const Outcome& outcome) {
  constexpr double kHarmless = 0.1;
  const Flow& flow = simulation.evolution();
  if (!outcome.gravity || outcome.breakdown || flow.system().has_source() ||
      flow.options().forcing.own_source) {
    return std::nullopt;
  }
  // Mass takes its potential with it through a side, where that is shallower than its mean.
  const NetInflow& mass = outcome.through_sides.front();
  const double allowed = kHarmless + 2 * std::abs(mass.amount) / mass.at_start;
  // A nearly uniform gas has next to no gravitational energy, and no use for it.
  const double scale =
      std::max({std::abs(simulation.budget().binding), std::abs(outcome.gravity->energy),
                1e-3 * simulation.budget().start[kPulledEnergy].value()});
  const double error = outcome.gravity->energy_error / scale;
  if (std::abs(error) <= allowed) return std::nullopt;
  return fmt::format(
      "self-gravity has changed the total energy by {:+.2g} times the gravitational energy: the "
      "densest gas has too few cells; refine it, as adapt.criterion = \"jeans\" does",
      error);
}

}  // namespace strata
