// What passes between a grid and the next coarser one. All members are collective.
#pragma once

#include "kernels/fields/field.hpp"

namespace strata {

class GridLink {
 public:
  virtual ~GridLink() = default;

  /// Sets the coarse cells that the fine grid covers to its mean within them.
  virtual void restrict(const Field& fine, const Field& coarse) = 0;
  /// Replaces the coarse grid's correction by the fine grid's first guess, and sets the fine grid's
  /// `beyond_coarser` for it.
  virtual void prolong(const Field& correction) = 0;
};

}  // namespace strata
