// Fills the cells beyond diodes, and beyond any side of a well-balanced atmosphere.
#pragma once

#include "kernels/atmosphere/local_atmosphere.hpp"
#include "kernels/sides/side_cell.hpp"

namespace strata {

template <class Equations>
struct FillSides {
  Equations equations;
  InverseWidths inverse_widths;
  List<SideCell> cells;
  Field conserved;

  STRATA_INLINE void operator()(int i) const {
    const SideCell& beyond = cells(i);
    const bool is_open = beyond.outwards * conserved(beyond.open.cell, beyond.normal_field) > 0;
    const SideSource& source = is_open ? beyond.open : beyond.closed;
    const double factor = compression(source, beyond.normal_field);
    const Conserved<Equations> inside = read_fields<Equations::kFields>(conserved, source.cell);
    write(conserved, beyond.cell,
          mirrored(equations.compressed_by(factor, inside), source.reversed));
    for (int c = Equations::kFields; c < field_count(conserved); ++c)
      conserved(beyond.cell, c) = factor * conserved(source.cell, c);
  }

  /// The source's atmosphere goes on beyond the side. So a wall's two faces are mirror images, and
  /// no mass crosses it. Beyond an open side it fades out as the flow becomes supersonic.
  STRATA_INLINE double compression([[maybe_unused]] const SideSource& source,
                                   [[maybe_unused]] int normal_field) const {
    double along[3] = {1, 1, 1};
    if constexpr (Equations::kCanBalance) {
      const Primitive<Equations> w =
          equations.to_primitive(read_fields<Equations::kFields>(conserved, source.cell));
      const bool is_open = normal_field > 0 && (source.reversed >> normal_field & 1) == 0;
      const double speed = is_open ? w[normal_field] : 0;
      const double rest = greater(1 - speed * speed * equations.density_over_pressure(w), 0.0);
      for (int axis = 0; axis < 3; ++axis) {
        const int sign = source.distance[axis] < 0 ? -1 : 1;
        const LocalAtmosphere<double> outwards(
            equations, sign * rest * fall_along(axis, equations, inverse_widths), w);
        for (int n = 0; n < sign * source.distance[axis]; ++n)
          along[axis] *= outwards.on(Side::kUpper) / outwards.on(Side::kLower);
      }
    }
    return (along[0] * along[1]) * along[2];
  }
};

}  // namespace strata
