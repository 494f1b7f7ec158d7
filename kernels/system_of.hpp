// The host's side of a System, for one type of equations.
#pragma once

#include <cassert>

#include "kernels/atmosphere/local_atmosphere.hpp"
#include "kernels/scheme/tracers.hpp"
#include "kernels/system.hpp"

namespace strata {

template <class Equations>
class SystemOf : public System {
 public:
  static_assert(Equations::kFields <= kMaxOwnFields);
  static_assert(Equations::kFields <= Equations::kPrimitives &&
                Equations::kPrimitives <= Equations::kFaceValues);

  SystemOf(const Equations& equations, const SchemeOptions& options)
      : System(Equations::kName, equations.describe(), kFields, options.tracers),
        scheme_{equations, options.limiter, tracer_count()} {}

  const Scheme<Equations>& scheme() const { return scheme_; }

  int max_dimensions() const final { return Equations::kMaxDimensions; }
  int primitive_count() const final { return Equations::kPrimitives + tracer_count(); }
  bool has_source() const final { return scheme_.equations.has_source(); }
  bool is_well_balanced() const final { return balances(scheme_.equations, {{1, 1, 1}}); }
  bool takes_signal_speed() const final { return Equations::kTakesSignalSpeed; }
  bool has_floor() const final { return Equations::kHasFloor; }

  void make_primitive(CellValues& cell) const final {
    for (int c = kFields; c < field_count(); ++c) cell[c] /= cell[kCarrier];
    store_values(cell.data(), 1, leading<kFields>(scheme_.equations.to_primitive(own(cell))));
  }

  void make_conserved(CellValues& cell) const final {
    const Equations& equations = scheme_.equations;
    store_values(cell.data(), 1, equations.to_conserved(equations.completed(own(cell))));
    for (int c = kFields; c < field_count(); ++c) cell[c] *= cell[kCarrier];
  }

  bool is_admissible(const CellValues& conserved) const final {
    return scheme_.equations.is_admissible(scheme_.equations.to_primitive(own(conserved)));
  }

  double inverse_dt(const CellValues& conserved, const InverseWidths& inverse_widths) const final {
    return inverse_dt_of<Equations::kMaxDimensions>(scheme_.equations, inverse_widths,
                                                    own(conserved));
  }

  double drift_scale(const CellValues& conserved, int first) const final {
    return scheme_.equations.drift_scale(own(conserved), first);
  }

  double integral(int n, const CellValues& conserved, double volume) const final {
    return scheme_.equations.integral(n, own(conserved), volume);
  }

 private:
  static constexpr int kFields = Equations::kFields;

  Values<double, kFields> own(const CellValues& cell) const {
    assert(static_cast<int>(cell.size()) == field_count());
    return load_values<double, kFields>(cell.data(), 1);
  }

  Scheme<Equations> scheme_;
};

/// The equations from which a system was made. Throws std::bad_cast if they have another type.
template <class Equations>
const Equations& equations_of(const System& system) {
  return dynamic_cast<const SystemOf<Equations>&>(system).scheme().equations;
}

}  // namespace strata
