// Filling the ghost cells of a level's fields.
#pragma once

#include "src/evolve/step/context.hpp"
#include "src/mesh/index_lists.hpp"

namespace strata {

class Ghosts {
 public:
  Ghosts(StepContext& context, const Level& level)
      : timers_(context.timers),
        is_alone_(context.mesh.comm().size() == 1),
        sources_(
            list_entries("strata::ghost_sources", level.interior.ghost_route.sends, level.storage)),
        sinks_(list_entries("strata::ghost_sinks", level.interior.ghost_route.receives,
                            level.storage)),
        exchange_(context.network, "ghosts", level.number, level.interior.ghost_route.traffic(),
                  context.system.field_count()) {}

  bool has_messages() const { return exchange_.has_messages(); }

  /// The exchange cells must be final.
  void begin(const Field& field) {
    if (is_alone_) return;
    timers_.time(Region::kGhosts, [&] { exchange_.begin(ListedStates{sources_, field}); });
  }

  /// See Exchange.
  void begin_soon(const Field& field) {
    if (!is_alone_)
      timers_.time(Region::kGhosts, [&] { exchange_.begin_soon(ListedStates{sources_, field}); });
  }

  /// The two halves of begin(): see Exchange.
  void pack(const Field& field, const Device& instance) {
    timers_.time(Region::kGhosts, [&] { exchange_.pack(ListedStates{sources_, field}, instance); });
  }
  void send(const Device& instance) {
    timers_.time(Region::kGhosts, [&] { exchange_.send(instance); });
  }

  /// Fills the periodic images of this rank's own cells.
  void copy_local(const Field& field) {
    if (length_of(sinks_) == 0) return;
    timers_.time(Region::kGhosts, [&] {
      exchange_.copy_local(ListedStates{sources_, field}, ListedStates{sinks_, field});
    });
  }

  /// All proper cells must be final.
  void finish(const Field& field) {
    copy_local(field);
    if (!is_alone_)
      timers_.time(Region::kGhosts, [&] { exchange_.finish(ListedStates{sinks_, field}); });
  }

  /// Both at once, with no work in between.
  void fill(const Field& field) {
    begin(field);
    finish(field);
  }

 private:
  Timers& timers_;
  bool is_alone_;  ///< this is the only rank
  List<int> sources_, sinks_;
  Exchange exchange_;
};

}  // namespace strata
