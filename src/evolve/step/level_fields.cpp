#include "src/evolve/step/level_fields.hpp"

#include <algorithm>
#include <cassert>

namespace strata {

LevelFields::LevelFields(const Level& level, int fields, bool keeps_start, Loan loan)
    : borrowed_length_(loan.borrows ? padded_length(level.storage.end()) : 0) {
  const int cells = std::max(level.storage.end(), loan.least_cells);
  state = corrected = state_memory_[0] = make_field("strata::state", cells, fields);
  if (!loan.borrows) rate = predicted = make_field("strata::stage", cells, fields);
  if (keeps_start) state_memory_[1] = make_field("strata::state", cells, fields);
}

void LevelFields::make_flux_registers(const Level& level, SharedField& for_second_stage) {
  const int slots = level.faces.slot_count();
  first_fluxes = make_field("strata::first_fluxes", slots, field_count(state));
  second_fluxes = fine_fluxes = for_second_stage.with_room_for(slots, field_count(state));
}

double* LevelFields::borrow_stage(double* memory) {
  if (borrowed_length_ == 0) return memory;
  rate = predicted = Field(memory, borrowed_length_, field_count(state));
  return memory + predicted.size();
}

const Field& LevelFields::spare() const {
  assert(state_memory_[1].data() != nullptr && "the level has no array to spare");
  return state_memory_[state.data() == state_memory_[0].data() ? 1 : 0];
}

Field LevelFields::keep_state() {
  corrected = spare();
  return state;
}

void LevelFields::return_to(const Field& kept) {
  assert(kept.data() == state_memory_[0].data() || kept.data() == state_memory_[1].data());
  state = corrected = kept;
}

}  // namespace strata
