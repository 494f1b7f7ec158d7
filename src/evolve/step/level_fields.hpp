// One level's arrays in device memory.
#pragma once

#include "kernels/fields/field.hpp"
#include "src/mesh/level.hpp"

namespace strata {

/// Each name has one meaning. Two names share memory where their values are never needed together.
/// U is the conserved state, and L(U) its rate of change.
class LevelFields {
 public:
  /// A level's part in a StageLoan.
  struct Loan {
    int least_cells;  ///< that its arrays must have room for
    bool borrows;     ///< it has no `rate` or `predicted` until borrow_stage()
  };

  /// A level that `keeps_start` has one more array, for keep_state().
  LevelFields(const Level& level, int fields, bool keeps_start, Loan loan = {});

  /// If the level borrows, puts its first stage at `memory`. Returns the end of what it took.
  double* borrow_stage(double* memory);
  /// The array that does not hold the state.
  const Field& spare() const;

  /// Makes the flux registers. Call it at first, and whenever the level's leaves have changed.
  void make_flux_registers(const Level& level, SharedField& for_second_stage);

  /// Ends a step: the corrected state becomes the state.
  void accept_step() { state = corrected; }

  /// Returns the present state, which no later step then overwrites until the next call. Nothing is
  /// copied: those steps write to the other array.
  Field keep_state();
  /// Returns to what keep_state() gave.
  void return_to(const Field& kept);

  Field state;      ///< U, at the time that the level has reached
  Field rate;       ///< L(U), for cells whose time step is not yet known
  Field predicted;  ///< the first stage, U + dt L(U); it overwrites `rate`
  Field corrected;  ///< the second stage; it overwrites `state`, unless that is being kept

  /// With self-gravity, two fields: the potentials of the last solve and of the one before.
  Field potentials;

  // Flux registers, by slot (see SweepTask).
  Field first_fluxes;  ///< as the first stage found them
  /// The same for the second, except on faces shared with the finer level. A level is done with
  /// these and the next before another begins, so all levels share their memory.
  Field second_fluxes;
  /// On those faces, the finer level's fluxes, averaged over its two steps. They fill the slots
  /// that `second_fluxes` leaves unused.
  Field fine_fluxes;

 private:
  Field state_memory_[2];
  std::size_t borrowed_length_;
};

}  // namespace strata
