#include "miniapp/eos/tabulate.hpp"

#include <fmt/format.h>

#include "src/parallel/errors.hpp"

namespace strata {
namespace {

std::vector<double> points_of(const AxisRecipe& recipe) {
  const BinaryAxis axis(recipe.low, recipe.high, recipe.per_octave);
  std::vector<double> points(axis.size());
  for (std::int64_t n = 0; n < axis.size(); ++n) points[n] = axis[n];
  return points;
}

}  // namespace

TableRecipe ideal_recipe(double gamma) {
  const AxisRecipe wide{1e-20, 1e20, 1};
  return {
      wide, wide, [=](double density, double energy) { return (gamma - 1) * density * energy; },
      [=](double /*density*/, double energy) { return std::sqrt(gamma * (gamma - 1) * energy); }};
}

TableRecipe hybrid_recipe(const HybridGas& gas) {
  const double nuclear = gas.parameters().rho_nuclear;
  const auto cold_energy = [=](double density) { return gas.cold_energy(density) / density; };
  return {{1e-15 * nuclear, 50 * nuclear, 32},
          {1e-12 * cold_energy(nuclear), 1e5 * cold_energy(nuclear), 1},
          [=](double density, double energy) {
            return gas.response(density, density * energy).pressure;
          },
          [=](double density, double energy) {
            return std::sqrt(gas.response(density, density * energy).bulk_modulus / density);
          },
          cold_energy,
          true};
}

TableData tabulate(const TableRecipe& recipe) {
  TableData data;
  data.density = points_of(recipe.density);
  data.energy = points_of(recipe.energy);
  data.has_cold_floor = recipe.has_cold_floor;
  if (data.density.size() * data.energy.size() > std::size_t{kMostTablePoints}) {
    throw InputError(fmt::format("{} densities by {} energies are more than the limit of {} points",
                                 data.density.size(), data.energy.size(), kMostTablePoints));
  }
  for (const double density : data.density) {
    const double offset = recipe.energy_offset ? recipe.energy_offset(density) : 0;
    if (recipe.energy_offset) data.energy_offset.push_back(offset);
    for (const double energy : data.energy) {
      data.pressure.push_back(recipe.pressure(density, offset + energy));
      if (recipe.sound_speed)
        data.sound_speed.push_back(recipe.sound_speed(density, offset + energy));
    }
  }
  return data;
}

}  // namespace strata
