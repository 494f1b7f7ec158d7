#include "miniapp/setup/field_at_walls.hpp"

#include <fmt/format.h>

#include "miniapp/problems/other_gases.hpp"

namespace strata {
namespace {

/// The walls, in the order of mhd::Wall, and then the word that chooses among them.
constexpr std::array kWords = {"normal", "tangential", "anchored", "auto"};
constexpr std::size_t kAuto = kWords.size() - 1;

/// Sums of the squares of a field's parts on a wall.
struct WallField {
  double normal = 0, tangential = 0;

  bool has(double part) const { return part > 1e-6 * (normal + tangential); }

  /// The wall that reverses no part that is there.
  mhd::Wall fitting_wall() const {
    if (!has(normal)) return mhd::Wall::kTangential;
    return has(tangential) ? mhd::Wall::kAnchored : mhd::Wall::kNormal;
  }
};

bool has_wall(const Settings& settings, int face) {
  return has_side(settings.domain, settings.patches, Boundary::kReflecting, face) ||
         has_side(settings.domain, settings.patches, Boundary::kHydrostatic, face);
}

/// Extrapolates to the side from level 0's cells, at a sample of places that does not grow with the
/// mesh.
void add_field_on(int face, const AnyProblem& problem, const Settings& settings, WallField& sums) {
  constexpr int kMostSamples = 61;
  const Domain& top = settings.domain;
  const int axis = face / 2;
  const int first = settings.system->solenoidal_vector()->first;
  const auto state_at = [&](Cell cell, int depth) {
    depth = std::min(depth, top.cells[axis] - 1);
    cell[axis] = face % 2 == 0 ? depth : top.cells[axis] - 1 - depth;
    CellValues w(settings.system->field_count());
    problem.initial_values(top, cell, w);
    return w;
  };
  Box samples{};
  for (int a = 0; a < 3; ++a)
    samples.upper[a] = a == axis ? 1 : std::min(top.cells[a], kMostSamples);
  CellSet(samples).for_each([&](Cell cell) {
    for (int a = 0; a < 3; ++a)
      cell[a] = static_cast<int>((cell[a] + 0.5) * top.cells[a] / samples.upper[a]);
    const CellValues outer = state_at(cell, 0);
    const CellValues inner = state_at(cell, 1);
    for (int a = 0; a < 3; ++a) {
      // What the extrapolation itself could be wrong by does not count.
      const double change = 0.5 * (outer[first + a] - inner[first + a]);
      const double on_wall = std::max(std::abs(outer[first + a] + change) - std::abs(change), 0.0);
      (a == axis ? sums.normal : sums.tangential) += on_wall * on_wall;
    }
  });
}

WallField field_on_walls(int axis, const AnyProblem& problem, const Settings& settings) {
  WallField field;
  // A problem of the gas has no field, and may not be ready to give any state.
  if (takes_mhd_for_ideal_gas(problem, settings)) return field;
  for (const int face : {2 * axis, 2 * axis + 1}) {
    if (has_wall(settings, face)) add_field_on(face, problem, settings, field);
  }
  return field;
}

}  // namespace

void choose_field_at_walls(const Section& mesh, const AnyProblem& problem, Settings& settings) {
  const Key key{"field_at_walls", "the part of the magnetic field that a wall keeps"};
  const int dimensions = settings.domain.dimensions;
  const std::vector<std::size_t> words =
      mesh.word_by_side(key, dimensions, {kWords.begin(), kWords.end()}, kWords[kAuto]);
  std::array<mhd::Wall, 3> walls{};
  for (int axis = 0; axis < dimensions; ++axis) {
    std::optional<std::size_t> asked;
    for (const int face : {2 * axis, 2 * axis + 1}) {
      if (!has_wall(settings, face)) continue;
      if (asked.value_or(words[face]) != words[face])
        mesh.refuse(key.name, fmt::format("the two walls along {} must be alike", "xyz"[axis]));
      asked = words[face];
    }
    if (!asked) continue;
    walls[axis] = *asked == kAuto ? field_on_walls(axis, problem, settings).fitting_wall()
                                  : static_cast<mhd::Wall>(*asked);
  }
  settings.system = with_walls(*settings.system, walls);
}

std::vector<std::string> doubts_about_walls(const AnyProblem& problem, const Settings& settings) {
  std::vector<std::string> doubts;
  if (!is_mhd(*settings.system)) return doubts;
  for (int axis = 0; axis < settings.domain.dimensions; ++axis) {
    const mhd::Wall wall = walls_of(*settings.system)[axis];
    if (wall == mhd::Wall::kAnchored) continue;
    const WallField field = field_on_walls(axis, problem, settings);
    if (!field.has(wall == mhd::Wall::kNormal ? field.tangential : field.normal)) continue;
    doubts.push_back(fmt::format(
        "mesh.field_at_walls: a wall along {} keeps the field's {} part and reverses the rest, "
        "which is not zero there, so the flow beside it will be wrong; an anchored wall takes any "
        "field",
        "xyz"[axis], kWords[static_cast<std::size_t>(wall)]));
  }
  return doubts;
}

}  // namespace strata
