#include "src/evolve/diagnostics/budget.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "kernels/gravity/fluid.hpp"
#include "kernels/totals/inventory.hpp"
#include "src/parallel/global_sum.hpp"

namespace strata {
namespace {

/// std::max, but a NaN wins.
double worse(double a, double b) { return std::isnan(a) || a > b ? a : b; }

}  // namespace

Inventory take_inventory(const Flow& flow) {
  const InventoryLayout layout(flow.system());
  const ExactSums sums = global_sums(flow.mesh().comm(), flow.reductions().inventory());
  auto scale = sums.begin() + layout.first_scale;
  Inventory inventory{
      {sums.begin(), scale}, {}, {sums.begin() + layout.first_integral, sums.end()}};
  for (const PlacedQuantity& quantity : flow.system().quantities()) {
    if (quantity.kind != Quantity::kPositive) inventory.scales[quantity.conserved] = *scale++;
  }
  if (flow.potential() != nullptr) inventory.binding = flow.potential()->binding();
  return inventory;
}

Budget Budget::brought_up_to_date(const Flow& flow) const {
  Budget budget = *this;
  const ExactSums since = global_sums(flow.mesh().comm(), flow.boundary_and_source_totals());
  assert(since.size() == supplied.size());
  for (std::size_t c = 0; c < since.size(); ++c) budget.supplied[c].add(since[c]);
  if (flow.system().has_source() || flow.options().forcing.own_source ||
      flow.potential() != nullptr) {
    const ExactSums sources = global_sums(flow.mesh().comm(), flow.source_totals());
    for (std::size_t c = 0; c < since.size(); ++c) budget.from_sources[c].add(sources[c]);
  }
  return budget;
}

std::vector<NetInflow> measure_net_inflow(const Flow& flow, const Budget& budget) {
  const Budget now = budget.brought_up_to_date(flow);
  std::vector<NetInflow> inflows;
  for (const std::string& name : flow.system().conserved_names()) {
    const std::size_t c = inflows.size();
    ExactSum amount = now.supplied[c];
    amount.add(now.from_sources[c].negated());
    inflows.push_back({name, amount.value(), now.start[c].value()});
  }
  return flow.system().without_auxiliaries(inflows);
}

std::vector<Drift> measure_drift(const Flow& flow, const Budget& budget) {
  const Inventory now = take_inventory(flow);
  const Budget so_far = budget.brought_up_to_date(flow);
  const ExactSums& supplied = so_far.supplied;
  std::vector<double> floored = flow.clock().added_by_floor;
  floored.resize(supplied.size());
  std::vector<Drift> drifts;
  for (const PlacedQuantity& quantity : flow.system().quantities()) {
    const std::string& name = quantity.conserved;
    const int first = quantity.first;
    double scale = quantity.kind == Quantity::kPositive
                       ? std::max(budget.start[first].value(), now.conserved[first].value())
                       : std::max(budget.scales.at(name).value(), now.scales.at(name).value());
    // Self-gravity can supply far more than the flow had, and that may then leave the domain.
    if (flow.potential() != nullptr && first == kPulledEnergy)
      scale =
          std::max({scale, std::abs(budget.binding), std::abs(so_far.from_sources[first].value())});
    double drift = 0;
    for (int c = first; c < first + quantity.components; ++c) {
      ExactSum gap = supplied[c];
      gap.add(budget.start[c]);
      gap.add(floored[c]);
      gap.add(now.conserved[c].negated());
      // A tracer may be absent altogether, and so have no scale.
      if (gap.value() != 0) drift = worse(drift, std::abs(gap.value()) / scale);
    }
    drifts.push_back({name, drift});
  }
  return drifts;
}

double measure_binding_error(const Flow& flow, const Budget& budget) {
  const double work = budget.brought_up_to_date(flow).from_sources[kPulledEnergy].value();
  return work + (flow.potential()->binding() - budget.binding);
}

double largest_drift(const std::vector<Drift>& drifts) {
  double largest = 0;
  for (const Drift& drift : drifts) largest = worse(largest, drift.value);
  return largest;
}

}  // namespace strata
