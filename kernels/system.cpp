#include "kernels/system.hpp"

#include <stdexcept>
#include <utility>

namespace strata {
namespace {

/// As bits, the fields whose sign a reflection along `axis` changes.
int reflected_fields(const PlacedQuantity& quantity, int axis) {
  int fields = 0;
  for (int n = 0; quantity.is_vector() && n < quantity.components; ++n) {
    if ((n == axis) == (quantity.kind == Quantity::kVector)) fields |= 1 << (quantity.first + n);
  }
  return fields;
}

}  // namespace

System::System(std::string name, Description description, int own_fields,
               const std::vector<std::string>& tracers)
    : name_(std::move(name)),
      description_(std::move(description)),
      own_fields_(own_fields),
      tracer_count_(static_cast<int>(tracers.size())) {
  int first = 0;
  for (const Quantity& quantity : description_.quantities) {
    if (quantity.components < 1 || quantity.components > (quantity.is_vector() ? 3 : 1)) {
      throw std::logic_error("the equations '" + name_ + "' give " + quantity.primitive +
                             " a wrong number of components: a scalar has 1, and a vector 1 to 3");
    }
    quantities_.push_back({quantity, first, false});
    first += quantity.components;
  }
  with_auxiliaries_ = quantities_;
  for (const Quantity& auxiliary : description_.auxiliaries) {
    if (auxiliary.is_vector() || auxiliary.components != 1)
      throw std::logic_error("the equations '" + name_ + "' have an auxiliary that is no scalar");
    with_auxiliaries_.push_back({auxiliary, first++, false});
  }
  if (first != own_fields) {
    throw std::logic_error("the equations '" + name_ + "' have " + std::to_string(own_fields) +
                           " fields, but describe " + std::to_string(first));
  }
  for (const std::string& tracer : tracers) {
    quantities_.push_back({{tracer, tracer, Quantity::kPositive}, first++, true});
    with_auxiliaries_.push_back(quantities_.back());
  }
}

std::vector<std::string> System::field_names(std::string Quantity::*name) const {
  std::vector<std::string> names;
  for (const Quantity& quantity : with_auxiliaries_) {
    for (int n = 0; n < quantity.components; ++n)
      names.push_back(quantity.is_vector() ? quantity.*name + '_' + "xyz"[n] : quantity.*name);
  }
  return names;
}

std::vector<std::string> System::primitive_names() const {
  return field_names(&Quantity::primitive);
}

std::vector<std::string> System::conserved_names() const {
  return field_names(&Quantity::conserved);
}

int System::fields_reversed_by(int axis) const {
  int fields = description_.flipped_at_walls[axis];
  for (const PlacedQuantity& quantity : quantities_) fields ^= reflected_fields(quantity, axis);
  return fields;
}

int System::fields_reversed_by_diode(int axis) const {
  int fields = fields_reversed_by_open_side();
  for (const PlacedQuantity& quantity : quantities_) {
    if (!quantity.is_solenoidal) fields |= reflected_fields(quantity, axis);
  }
  return fields;
}

int System::fields_reversed_by_open_side() const {
  return ((1 << auxiliary_count()) - 1) << (own_fields_ - auxiliary_count());
}

const PlacedQuantity* System::solenoidal_vector() const {
  for (const PlacedQuantity& quantity : quantities_) {
    if (quantity.is_solenoidal && quantity.is_vector()) return &quantity;
  }
  return nullptr;
}

std::optional<int> System::momentum_field(int axis) const {
  for (const PlacedQuantity& quantity : quantities_) {
    if (quantity.kind == Quantity::kVector && axis < quantity.components)
      return quantity.first + axis;
  }
  return std::nullopt;
}

}  // namespace strata
