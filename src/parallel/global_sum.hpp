// Sums over ranks whose bits do not depend on the partition.
#pragma once

#include "kernels/totals/exact_sum.hpp"
#include "src/parallel/communicator.hpp"

namespace strata {

inline ExactSum global_sum(const Communicator& comm, ExactSum sum) {
  sum.normalise();
  comm.reduce_in_place(sum.digit, ExactSum::kDigits, MPI_SUM);
  sum.normalise();
  return sum;
}

/// Several at once, in one reduction.
inline ExactSums global_sums(const Communicator& comm, ExactSums sums) {
  static_assert(sizeof(ExactSum) == sizeof(ExactSum::digit));
  if (sums.empty()) return sums;
  for (ExactSum& sum : sums) sum.normalise();
  comm.reduce_in_place(sums.front().digit, static_cast<int>(sums.size()) * ExactSum::kDigits,
                       MPI_SUM);
  for (ExactSum& sum : sums) sum.normalise();
  return sums;
}

}  // namespace strata
