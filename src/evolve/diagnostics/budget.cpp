#include "src/evolve/diagnostics/budget.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "src/parallel/global_sum.hpp"

namespace strata {
namespace {

/// std::max, but a NaN wins.
double worse(double a, double b) { return std::isnan(a) || a > b ? a : b; }

}  // namespace

Inventory take_inventory(const Flow& flow) {
  const System& system = flow.system();
  const std::vector<double> volumes = cell_volumes(flow.mesh());
  const auto integrals = static_cast<int>(system.description().integrals.size());
  Inventory inventory{ExactSums(system.field_count()), {}, ExactSums(integrals)};
  std::vector<std::pair<int, ExactSum*>> scales;  // with each one's first field
  for (const PlacedQuantity& quantity : system.quantities()) {
    if (quantity.kind != Quantity::kPositive)
      scales.emplace_back(quantity.first, &inventory.scales[quantity.conserved]);
  }
  visit_leaf_values(flow, [&](const Level& level, const Cell&, const CellValues& u) {
    const double volume = volumes[level.number];
    for (std::size_t c = 0; c < u.size(); ++c) inventory.conserved[c].add(volume * u[c]);
    for (const auto& [first, sum] : scales) sum->add(volume * system.drift_scale(u, first));
    for (int n = 0; n < integrals; ++n) inventory.integrals[n].add(system.integral(n, u, volume));
  });
  const Communicator& comm = flow.mesh().comm();
  inventory.conserved = global_sums(comm, inventory.conserved);
  for (auto& [name, sum] : inventory.scales) sum = global_sum(comm, sum);
  inventory.integrals = global_sums(comm, inventory.integrals);
  return inventory;
}

Budget Budget::brought_up_to_date(const Flow& flow) const {
  Budget budget = *this;
  const ExactSums since = global_sums(flow.mesh().comm(), flow.boundary_and_source_totals());
  assert(since.size() == supplied.size());
  for (std::size_t c = 0; c < since.size(); ++c) budget.supplied[c].add(since[c]);
  return budget;
}

std::vector<Drift> measure_drift(const Flow& flow, const Budget& budget) {
  const Inventory now = take_inventory(flow);
  const ExactSums supplied = budget.brought_up_to_date(flow).supplied;
  std::vector<Drift> drifts;
  for (const PlacedQuantity& quantity : flow.system().quantities()) {
    const std::string& name = quantity.conserved;
    const int first = quantity.first;
    const double scale =
        quantity.kind == Quantity::kPositive
            ? std::max(budget.start[first].value(), now.conserved[first].value())
            : std::max(budget.scales.at(name).value(), now.scales.at(name).value());
    double drift = 0;
    for (int c = first; c < first + quantity.components; ++c) {
      ExactSum gap = supplied[c];
      gap.add(budget.start[c]);
      gap.add(now.conserved[c].negated());
      // A tracer may be absent altogether, and so have no scale.
      if (gap.value() != 0) drift = worse(drift, std::abs(gap.value()) / scale);
    }
    drifts.push_back({name, drift});
  }
  return drifts;
}

double largest_drift(const std::vector<Drift>& drifts) {
  double largest = 0;
  for (const Drift& drift : drifts) largest = worse(largest, drift.value);
  return largest;
}

}  // namespace strata
