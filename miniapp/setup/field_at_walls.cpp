#include "miniapp/setup/field_at_walls.hpp"

#include <fmt/format.h>

#include "miniapp/input/mhd.hpp"

namespace strata {
namespace {

/// In the order of the key's words.
enum class FieldAtWall { kAuto, kNormal, kTangential };

/// Sums of the squares of a field's parts on a wall.
struct WallField {
  double normal = 0, tangential = 0;

  bool has(double part) const { return part > 0.01 * (normal + tangential); }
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
      const double on_wall = 1.5 * outer[first + a] - 0.5 * inner[first + a];
      (a == axis ? sums.normal : sums.tangential) += on_wall * on_wall;
    }
  });
}

}  // namespace

void choose_field_at_walls(const Section& mesh, const AnyProblem& problem, Settings& settings) {
  const Key key{"field_at_walls", "the part of the magnetic field that a wall keeps"};
  const int dimensions = settings.domain.dimensions;
  const std::vector<std::size_t> words =
      mesh.word_by_side(key, dimensions, {"auto", "normal", "tangential"}, "auto");
  int conducting_axes = 0;
  for (int axis = 0; axis < dimensions; ++axis) {
    std::optional<FieldAtWall> asked;
    WallField field;
    for (const int face : {2 * axis, 2 * axis + 1}) {
      if (!has_wall(settings, face)) continue;
      const auto word = static_cast<FieldAtWall>(words[face]);
      if (asked.value_or(word) != word)
        mesh.refuse(key.name, fmt::format("the two walls along {} must be alike", "xyz"[axis]));
      asked = word;
      add_field_on(face, problem, settings, field);
    }
    if (!asked) continue;
    // To reverse a normal field would give it a divergence, which is the worse of the two faults.
    const bool conducts =
        asked == FieldAtWall::kAuto ? !field.has(field.normal) : asked == FieldAtWall::kTangential;
    if (conducts) conducting_axes |= 1 << axis;
    if (!field.has(conducts ? field.normal : field.tangential)) continue;
    mesh.doubt(key.name,
               fmt::format("a wall along {} keeps the field's {} part and reverses the rest, which "
                           "is not zero there, so waves will start from it; a diode or an outflow "
                           "side takes any field",
                           "xyz"[axis], conducts ? "tangential" : "normal"));
  }
  settings.system = with_conducting_walls(*settings.system, conducting_axes);
}

}  // namespace strata
