#include "miniapp/eos/table_data.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/totals/hash.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

/// The product of any two such numbers is a normal number.
bool is_usable_size(double value) { return value >= 1e-150 && value <= 1e150; }

BinaryAxis axis_through(const char* name, const std::vector<double>& points) {
  if (points.size() < 2) throw InputError(fmt::format("'{}' needs at least two points", name));
  for (std::size_t n = 0; n < points.size(); ++n) {
    if (!is_usable_size(points[n])) {
      throw InputError(
          fmt::format("{}[{}] is {:g}, and must be from 1e-150 to 1e150", name, n, points[n]));
    }
    if (n > 0 && points[n] <= points[n - 1]) {
      throw InputError(
          fmt::format("it is not monotonic: {0}[{1}] is not above {0}[{2}]", name, n, n - 1));
    }
  }
  const double steps = std::ldexp(1.0, std::ilogb(points[0])) / (points[1] - points[0]);
  const int per_octave = static_cast<int>(std::min<double>(steps, kMostPerOctave));
  const BinaryAxis axis(points.front(), points.back(),
                        BinaryAxis::can_divide_octave(per_octave) ? per_octave : 1);
  for (std::int64_t n = 0; n < static_cast<std::int64_t>(points.size()); ++n) {
    if (n < axis.size() && points[n] == axis[n]) continue;
    throw InputError(
        fmt::format("{}[{}] = {} is off the grid: an axis must divide each octave, from 2^n to "
                    "2^(n+1), into the "
                    "same number of equal steps, a power of two up to {}",
                    name, n, points[n], kMostPerOctave));
  }
  return axis;
}

/// At point n of an axis, the slope of the parabola through value_at() there and on both sides. At
/// an end, that of the last interval.
template <class ValueAt>
double slope_along(const BinaryAxis& axis, std::int64_t n, const ValueAt& value_at) {
  const auto slope_after = [&](std::int64_t m) {
    return (value_at(m + 1) - value_at(m)) / (axis[m + 1] - axis[m]);
  };
  if (n == 0) return slope_after(0);
  if (n == axis.size() - 1) return slope_after(n - 1);
  const double weight = (axis[n] - axis[n - 1]) / (axis[n + 1] - axis[n - 1]);
  return (1 - weight) * slope_after(n - 1) + weight * slope_after(n);
}

/// One point of a table.
struct TablePoint {
  const TableData& data;
  const TableShape& shape;
  std::int64_t row, column;

  double in(const std::vector<double>& array, std::int64_t i, std::int64_t j) const {
    return array[i * shape.energy.size() + j];
  }
  double offset(std::int64_t i) const { return shape.has_offset ? data.energy_offset[i] : 0; }
  double pressure() const { return in(data.pressure, row, column); }

  [[noreturn]] void refuse(const std::string& fault) const {
    throw InputError(fmt::format("{} at [{}, {}], where the density is {:g} and the energy {:g}",
                                 fault, row, column, shape.density[row], shape.energy[column]));
  }

  void check_pressure() const {
    if (!is_usable_size(pressure()))
      refuse(fmt::format("the pressure must be from 1e-150 to 1e150, but is {:g}", pressure()));
    if (column > 0 && pressure() < in(data.pressure, row, column - 1))
      refuse("it is not monotonic: the pressure falls as the energy rises");
    if (row > 0 && pressure() < in(data.pressure, row - 1, column))
      refuse("it is not monotonic: the pressure falls as the density rises");
  }

  /// Along an adiabat, de = p d(rho) / rho^2.
  double sound_speed_from_pressure() const {
    const double by_density = slope_along(
        shape.density, row, [&](std::int64_t i) { return in(data.pressure, i, column); });
    const double by_energy = slope_along(shape.energy, column,
                                         [&](std::int64_t j) { return in(data.pressure, row, j); });
    const double of_offset =
        slope_along(shape.density, row, [&](std::int64_t i) { return offset(i); });
    const double density = shape.density[row];
    return std::sqrt(by_density + by_energy * (pressure() / density / density - of_offset));
  }

  double bulk_modulus() const {
    const bool is_given = !data.sound_speed.empty();
    const double speed = is_given ? in(data.sound_speed, row, column) : sound_speed_from_pressure();
    const double modulus = shape.density[row] * speed * speed;
    if (speed > 0 && std::isnormal(modulus)) return modulus;
    refuse(is_given ? fmt::format("the sound speed must be positive and finite, but is {:g}", speed)
                    : "the pressure's slopes give no positive sound speed");
  }
};

}  // namespace

std::string TableData::checksum() const {
  std::uint64_t hash = has_cold_floor ? 1 : 0;
  for (const auto* array : {&density, &energy, &pressure, &sound_speed, &energy_offset}) {
    hash = hash_values(hash_in(hash, array->size()), array->data(), 1,
                       static_cast<int>(array->size()));
  }
  return fmt::format("{:016x}", hash);
}

PackedTable check_and_pack(const TableData& data) {
  const TableShape shape{axis_through("density", data.density), axis_through("energy", data.energy),
                         !data.energy_offset.empty(), data.has_cold_floor};
  assert(data.pressure.size() == data.density.size() * data.energy.size());
  std::vector<double> numbers(shape.length());
  for (std::size_t row = 0; row < data.energy_offset.size(); ++row) {
    if (!std::isfinite(data.energy_offset[row]))
      throw InputError(fmt::format("energy_offset[{}] is not finite", row));
    numbers[shape.start_of_offsets() + row] = data.energy_offset[row];
  }
  const auto for_each_point = [&](const auto& visit) {
    for (std::int64_t row = 0; row < shape.density.size(); ++row) {
      for (std::int64_t column = 0; column < shape.energy.size(); ++column)
        visit(TablePoint{data, shape, row, column});
    }
  };
  for_each_point([](const TablePoint& point) { point.check_pressure(); });
  for_each_point([&](const TablePoint& point) {
    double* packed = &numbers[shape.start_of_point(point.row, point.column)];
    packed[0] = point.pressure();
    packed[1] = point.bulk_modulus();
  });
  return {shape, std::move(numbers)};
}

}  // namespace strata
