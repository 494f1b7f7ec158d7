// Conservation: the totals now, against those at the start and what has been supplied since.
#pragma once

#include <map>
#include <string>

#include "src/evolve/flow.hpp"

namespace strata {

/// Sums over the leaves of all ranks, each weighted by its volume.
struct Inventory {
  ExactSums conserved;  ///< by field
  /// By conserved name, what the drift of a quantity is measured against if its own total can be
  /// zero. See EquationsBase::drift_scale.
  std::map<std::string, ExactSum> scales;
  ExactSums integrals;  ///< those of the system's description
  double binding = 0;   ///< see Potential::binding()
};

/// Collective.
Inventory take_inventory(const Flow& flow);

/// The relative change in a quantity's total, net of boundaries, source terms and any floor. A
/// vector's is that of its worst component.
struct Drift {
  std::string name;
  double value;
};

/// What conservation is measured against.
struct Budget {
  ExactSums start;
  std::map<std::string, ExactSum> scales;
  ExactSums supplied;  ///< by boundaries and sources, over all ranks, in the runs before this one
  ExactSums from_sources;  ///< the sources' part of that
  double binding = 0;      ///< at the start

  Budget() = default;
  explicit Budget(const Inventory& at_start)
      : start(at_start.conserved),
        scales(at_start.scales),
        supplied(start.size()),
        from_sources(start.size()),
        binding(at_start.binding) {}

  /// Collective. With what this flow has been supplied too: the budget for a run that resumes it.
  Budget brought_up_to_date(const Flow& flow) const;
};

/// Collective. One for each of the system's quantities, in their order.
std::vector<Drift> measure_drift(const Flow& flow, const Budget& budget);

/// How much of a conserved field has come in through the boundary since t = 0, less what has left.
struct NetInflow {
  std::string name;
  double amount;
  double at_start;  ///< the field's total at t = 0
};

/// Collective. By field, auxiliaries aside.
std::vector<NetInflow> measure_net_inflow(const Flow& flow, const Budget& budget);

/// Collective. With self-gravity: the work that the sources have done since t = 0, plus the change
/// in the binding. The equations keep it at 0 if no other source acts and no mass crosses a side.
double measure_binding_error(const Flow& flow, const Budget& budget);

/// NaN if any is.
double largest_drift(const std::vector<Drift>& drifts);

}  // namespace strata
