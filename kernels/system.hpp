// A system of equations with its tracers, as the host sees it. This is all that src/ knows of the
// physics. It needs no device compiler; make_system.hpp makes one.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kernels/scheme/description.hpp"
#include "kernels/scheme/limiter.hpp"

namespace strata {

class SystemKernels;
struct InverseWidths;

inline constexpr int kMaxTracers = 64;
/// Of the equations themselves, so that a set of them fits the bits of an int.
inline constexpr int kMaxOwnFields = 31;

/// One cell's fields on the host, conserved or primitive: the equations' own, and then the tracers.
using CellValues = std::vector<double>;

/// The choices that apply to any equations.
struct SchemeOptions {
  Limiter limiter;
  std::vector<std::string> tracers;
  bool has_sides_for_atmosphere = false;  ///< hydrostatic ones, or diodes
};

/// A quantity, and where its components begin among the fields.
struct PlacedQuantity : Quantity {
  int first;
  bool is_tracer;
};

class System {
 public:
  virtual ~System() = default;

  /// Its value of hydro.equations.
  const std::string& name() const { return name_; }
  const Description& description() const { return description_; }
  /// The description's quantities, and then one for each tracer. Auxiliaries are left out.
  const std::vector<PlacedQuantity>& quantities() const { return quantities_; }

  int field_count() const { return own_fields_ + tracer_count_; }
  int own_field_count() const { return own_fields_; }
  int tracer_count() const { return tracer_count_; }
  /// See Description::auxiliaries. They are the last of the equations' own fields.
  int auxiliary_count() const { return static_cast<int>(description_.auxiliaries.size()); }
  /// From one item for each field, and any more after those.
  template <class Item>
  std::vector<Item> without_auxiliaries(std::vector<Item> by_field) const {
    const auto end = by_field.begin() + own_fields_;
    by_field.erase(end - auxiliary_count(), end);
    return by_field;
  }
  /// Of one cell's fields.
  int state_bytes() const { return field_count() * static_cast<int>(sizeof(double)); }

  /// One for each field. A vector's components end in _x, _y and _z.
  std::vector<std::string> primitive_names() const;
  std::vector<std::string> conserved_names() const;

  /// As bits, the fields whose sign a wall along `axis` changes.
  int fields_reversed_by(int axis) const;
  /// The same for a diode that is closed.
  int fields_reversed_by_diode(int axis) const;
  /// The same for any other side but a wall: the auxiliaries.
  int fields_reversed_by_open_side() const;
  /// The first quantity that should have no divergence, or null.
  const PlacedQuantity* solenoidal_vector() const;
  /// The component along `axis` of the first vector that is not axial, if there is one.
  std::optional<int> momentum_field(int axis) const;
  /// Whether the first field is a density, whose flux can carry tracers.
  bool can_carry_tracers() const { return quantities_.front().kind == Quantity::kPositive; }

  virtual int max_dimensions() const = 0;
  /// The fields of an array of primitives on the device. Some equations reconstruct extra ones.
  virtual int primitive_count() const = 0;
  virtual bool has_source() const = 0;
  /// Whether the reconstruction follows an atmosphere at rest: see kernels/atmosphere.
  virtual bool is_well_balanced() const { return false; }
  /// See the constants of EquationsBase.
  virtual bool takes_signal_speed() const { return false; }
  virtual bool has_floor() const { return false; }

  /// These convert in place. A tracer's primitive is its mass fraction.
  virtual void make_primitive(CellValues& conserved) const = 0;
  virtual void make_conserved(CellValues& primitive) const = 0;

  /// See EquationsBase.
  virtual bool is_admissible(const CellValues& /*conserved*/) const { return true; }
  virtual double inverse_dt(const CellValues& /*conserved*/,
                            const InverseWidths& /*inverse_widths*/) const {
    return 0;
  }
  virtual double drift_scale(const CellValues& conserved, int first) const = 0;
  virtual double integral(int n, const CellValues& conserved, double volume) const = 0;

  /// For a message: why a state is not admissible, if its primitives do not show that. Else empty.
  virtual std::string why_inadmissible(const CellValues& /*conserved*/) const { return ""; }

  virtual const SystemKernels& kernels() const = 0;

 protected:
  /// Throws std::logic_error if the description's components do not add up to `own_fields`.
  System(std::string name, Description description, int own_fields,
         const std::vector<std::string>& tracers);

 private:
  std::vector<std::string> field_names(std::string Quantity::*name) const;

  std::string name_;
  Description description_;
  std::vector<PlacedQuantity> quantities_;
  std::vector<PlacedQuantity> with_auxiliaries_;  ///< in the order of the fields
  int own_fields_, tracer_count_;
};

}  // namespace strata
