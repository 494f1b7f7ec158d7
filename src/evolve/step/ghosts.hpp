// Filling the ghost cells of a level's fields.
#pragma once

#include "src/evolve/step/context.hpp"
#include "src/mesh/cell_transfer.hpp"

namespace strata {

class Ghosts {
 public:
  Ghosts(StepContext& context, const Level& level)
      : timers_(context.timers),
        is_alone_(context.mesh.comm().size() == 1),
        transfer_(context.network, "ghosts", level.number, level.interior.ghost_route,
                  level.storage, level.storage, context.system.field_count()) {}

  bool has_messages() const { return transfer_.has_messages(); }

  /// The exchange cells must be final.
  void begin(const Field& field) {
    with_other_ranks([&] { transfer_.begin(field); });
  }

  /// See Exchange.
  void begin_soon(const Field& field) {
    with_other_ranks([&] { transfer_.begin_soon(field); });
  }

  /// The two halves of begin(): see Exchange.
  void pack(const Field& field, const Device& instance) {
    with_other_ranks([&] { transfer_.pack(field, instance); });
  }
  void send(const Device& instance) {
    with_other_ranks([&] { transfer_.send(instance); });
  }

  /// Fills the periodic images of this rank's own cells.
  void copy_local(const Field& field) {
    if (transfer_.has_local_cells())
      timers_.time(Region::kGhosts, [&] { transfer_.copy_local(field, field); });
  }

  /// All proper cells must be final.
  void finish(const Field& field) {
    copy_local(field);
    with_other_ranks([&] { transfer_.finish(field); });
  }

  /// Both at once, with no work in between.
  void fill(const Field& field) {
    begin(field);
    finish(field);
  }

 private:
  /// On a small level, reading the clock for nothing would be a large part of a step.
  template <class Work>
  void with_other_ranks(const Work& work) {
    if (!is_alone_) timers_.time(Region::kGhosts, work);
  }

  Timers& timers_;
  bool is_alone_;
  CellTransfer transfer_;
};

}  // namespace strata
