// What a system of equations tells the host about its fields.
#pragma once

#include <array>
#include <string>
#include <utility>
#include <vector>

namespace strata {

/// A scalar field, or the fields that are the components of a vector.
struct Quantity {
  enum Kind {
    kPositive,     ///< a scalar above zero, such as a density
    kScalar,       ///< a scalar of either sign
    kVector,       ///< a reflecting boundary reverses its normal component, as for a velocity
    kAxialVector,  ///< a reflecting boundary reverses the others, as for a magnetic field
  };

  std::string primitive;  ///< its name in inputs, tables and snapshots
  std::string conserved;  ///< the name of its total, in the history and the report
  Kind kind;
  int components = 1;
  /// Whether it is a vector whose conserved fields should have no divergence. Runs measure that,
  /// and a diode that closes does not reverse it.
  bool is_solenoidal = false;

  bool is_vector() const { return kind == kVector || kind == kAxialVector; }
};

struct Description {
  /// In the order of the fields. Their components and the auxiliaries must add up to the equations'
  /// kFields.
  std::vector<Quantity> quantities;
  /// The history's names for the values of the equations' integral().
  std::vector<std::string> integrals = {};
  /// Parameters that snapshots record.
  std::vector<std::pair<std::string, double>> constants = {};
  /// Scalars that only serve the method, and follow the quantities among the fields. They start at
  /// zero and need not be conserved, and no file but a checkpoint holds them. Any side but a wall
  /// reverses them, which keeps them at zero there.
  std::vector<Quantity> auxiliaries = {};
  /// By axis, as bits: the fields whose sign beyond a wall is the opposite of what their kind says.
  std::array<int, 3> flipped_at_walls = {};
};

}  // namespace strata
