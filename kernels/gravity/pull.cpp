#include "kernels/gravity/pull.hpp"

#include "kernels/gravity/lane_sums.hpp"

namespace strata {
namespace {

struct ApplyPull {
  static constexpr int kSums = kPulledFields - 1;  // the mass does not change

  Spans cells;
  Pull pull;
  double weight;

  template <class Sums>
  STRATA_INLINE void operator()(int /*group*/, Share share, Sums& sums) const {
    const ApplyPull local = *this;
    LaneSums<kSums, Sums> mine(sums);
    for_each_vector(cells, share, [&](int n, int i, int left) STRATA_INLINE_LAMBDA {
      mine.add(local.apply(local.cells(n), i, left), left);
    });
    mine.finish();
  }

  /// There are more streams than a CPU follows by itself.
  STRATA_INLINE void prefetch(int cell, int next_plane) const {
    constexpr int kAhead = 64;
    STRATA_UNROLL_ON_GPU
    for (int c = 0; c < kPulledFields; ++c) {
      fetch_soon(&pull.pulled(cell, c) + kAhead);
      fetch_soon(&pull.from(cell, c) + kAhead);
      fetch_soon(&pull.to(cell, c) + kAhead);
    }
    fetch_soon(&pull.potentials(cell, 0) + next_plane + kAhead);
    if (pull.lead != 0) fetch_soon(&pull.potentials(cell, 1) + next_plane + kAhead);
  }

  STRATA_INLINE Values<Lanes, kSums> apply(const Span& span, int i, int left) const {
    const int cell = span.first + i;
    prefetch(cell, span.above(2));
    const auto fall = [&](int field, int axis) {
      const double* here = &pull.potentials(cell, field);
      return load_lanes<Lanes>(here + span.below(axis)) -
             load_lanes<Lanes>(here + span.above(axis));
    };
    const auto slope = [&](int axis) {
      Lanes now = fall(0, axis);
      if (pull.lead != 0) now += pull.lead * (now - fall(1, axis));
      return now * (0.5 * pull.inverse_widths.along[axis]);
    };
    const Lanes x = slope(0), y = slope(1), z = slope(2);
    const Values<Lanes, 4> u = read_fields<4, Lanes>(pull.pulled, cell);
    const Lanes impulse = pull.time * u[0];
    Values<Lanes, kSums> change{{impulse * x, impulse * y, impulse * z,
                                 pull.time * ((u[1] * x + u[2] * y) + u[3] * z) +
                                     pull.kinetic * u[0] * ((x * x + y * y) + z * z)}};
    const StoredCell from = stored_cell(pull.from, cell), to = stored_cell(pull.to, cell);
    STRATA_UNROLL_ON_GPU
    for (int c = 0; c < kSums; ++c) {
      store_within(&to[c + 1], load_lanes<Lanes>(&from[c + 1]) + change[c], left);
      change[c] *= weight;
    }
    if (from.first == to.first) return change;
    for (int c = 0; c < field_count(pull.to); c += c == 0 ? kPulledFields : 1)
      store_within(&to[c], load_lanes<Lanes>(&from[c]), left);
    return change;
  }
};

struct GivenTerms {
  static constexpr int kSums = kPulledFields;

  Values<double, kSums> values;

  template <class Sums>
  STRATA_INLINE void operator()(int /*group*/, Share share, Sums& sums) const {
    if (share.first < share.end) sums.add(values);
  }
};

struct PotentialEnergy {
  static constexpr int kSums = 1;

  const double *density, *potential;
  double mean, weight;

  STRATA_INLINE Values<double, 1> operator()(int /*group*/, int cell) const {
    return {{weight * (density[cell] - mean) * potential[cell]}};
  }
};

}  // namespace

void apply_pull(const Spans& cells, const Pull& pull, double weight, const DeviceSums& sums,
                int first, const Device& instance) {
  const auto job = sums.adding("strata::gravity::pull", length_of(cells) * kThreadsPerSpan, 1,
                               ApplyPull{borrowed(cells), pull, weight}, first + 1);
  launch(job.label, job.count, job.body, instance);
}

void add_to_sums(const Values<double, kPulledFields>& values, const DeviceSums& sums, int first) {
  launch(sums.adding("strata::gravity::add_to_totals", 1, 1, GivenTerms{values}, first));
}

void add_potential_energy(const Spans& cells, const double* density, double mean,
                          const double* potential, double weight, const DeviceSums& sums) {
  sums.add("strata::gravity::energy", cells, 1, PotentialEnergy{density, potential, mean, weight});
}

}  // namespace strata
