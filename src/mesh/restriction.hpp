// Setting a level's covered cells to the mean of their children, on whichever ranks those are.
#pragma once

#include "src/mesh/index_lists.hpp"
#include "src/parallel/exchange.hpp"

namespace strata {

/// Its members are collective.
class Restriction {
 public:
  Restriction(Network& network, const char* kind, const Level& coarse, const Level& fine,
              int fields)
      : Restriction(network, kind, coarse, fine, fields, coarse.children.restriction.to_others()) {}

  /// Sends other ranks their means.
  void begin(const Field& fine) { exchange_.begin(MeanOfChildren{children_, fine}); }

  void finish(const Field& fine, const Field& coarse) {
    restrict_spans(own_covered_, fine, coarse);
    exchange_.finish(ListedStates{covered_, coarse});
  }

 private:
  Restriction(Network& network, const char* kind, const Level& coarse, const Level& fine,
              int fields, const Route& to_others)
      : own_covered_(list_covered_spans(coarse, fine)),
        children_(list_children(to_others, fine)),
        covered_(list_entries("strata::covered_cells", to_others.receives, coarse.storage)),
        exchange_(network, kind, fine.number, to_others.traffic(), fields) {}

  List<CoveredSpan> own_covered_;
  List<ChildRows> children_;  ///< of cells on other ranks
  List<int> covered_;         ///< by cells on other ranks
  Exchange exchange_;
};

}  // namespace strata
