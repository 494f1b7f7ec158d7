// Makes tables from functions of the density and the internal energy per mass.
#pragma once

#include <functional>

#include "kernels/eos/hybrid.hpp"
#include "miniapp/eos/table_data.hpp"

namespace strata {

struct AxisRecipe {
  double low, high;  ///< the axis reaches at least this far
  int per_octave;
};

struct TableRecipe {
  using OfState = std::function<double(double density, double energy)>;

  AxisRecipe density, energy;
  OfState pressure;
  OfState sound_speed = {};                                  ///< optional
  std::function<double(double density)> energy_offset = {};  ///< optional
  bool has_cold_floor = false;
};

/// Exact, and wide enough for the built-in cases.
TableRecipe ideal_recipe(double gamma);

/// Its offset is the cold energy, so the bend in the pressure lies along the first column, and the
/// table is exact along each row.
TableRecipe hybrid_recipe(const HybridGas& gas);

/// Throws InputError if it would have too many points. It does not check the values.
TableData tabulate(const TableRecipe& recipe);

}  // namespace strata
