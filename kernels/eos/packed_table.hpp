// A table's numbers on the host, laid out for TableGas.
#pragma once

#include <cmath>
#include <vector>

#include "kernels/eos/table.hpp"

namespace strata {

struct PackedTable {
  TableShape shape;
  std::vector<double> numbers;  ///< shape.length() of them

  /// Whether every point is that of this ideal gas, to the precision of a float.
  bool is_ideal_gas(double gamma) const {
    const auto is_near = [](double a, double b) { return std::abs(a - b) <= 1e-6 * a; };
    for (std::int64_t row = 0; row < shape.density.size(); ++row) {
      const double offset = numbers[shape.start_of_offsets() + row];
      for (std::int64_t column = 0; column < shape.energy.size(); ++column) {
        const double* point = &numbers[shape.start_of_point(row, column)];
        const double pressure = (gamma - 1) * shape.density[row] * (shape.energy[column] + offset);
        if (!is_near(point[0], pressure) || !is_near(point[1], gamma * pressure)) return false;
      }
    }
    return true;
  }
};

}  // namespace strata
