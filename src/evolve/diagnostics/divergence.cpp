#include "src/evolve/diagnostics/divergence.hpp"

#include "kernels/totals/divergence_sums.hpp"
#include "src/parallel/global_sum.hpp"

namespace strata {

Divergence measure_divergence(const Flow& flow) {
  const DivergenceSums mine = flow.reductions().divergence();
  const ExactSums sums = global_sums(flow.mesh().comm(), mine.sums);
  const double largest = flow.mesh().comm().max(mine.largest);
  const double length = sums[DivergenceSum::kLength].value();
  if (length == 0) return {};
  return {sums[DivergenceSum::kDivergence].value() / length,
          largest / (length / sums[DivergenceSum::kVolume].value()),
          sums[DivergenceSum::kDerivatives].value() / length};
}

}  // namespace strata
