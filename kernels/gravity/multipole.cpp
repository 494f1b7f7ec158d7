#include "kernels/gravity/multipole.hpp"

#include "kernels/gravity/lane_sums.hpp"

namespace strata {
namespace {

constexpr int kDegree = Multipole::kDegree;
constexpr int kTerms = Multipole::kTerms;

/// Calls visit(n, factor times harmonic n) for the harmonics from order M and degree L on.
/// (real, imaginary) is factor (x + i y)^M, and `q` and `lower_q` belong to degrees L and L - 1.
template <int M = 0, int L = 0, int N = 0, class Visit>
STRATA_INLINE void visit_harmonics(const Values<Lanes, 3>& p, Lanes r_squared, Lanes real,
                                   Lanes imaginary, Lanes q, Lanes lower_q, const Visit& visit) {
  visit(N, real * q);
  if constexpr (M > 0) visit(N + 1, imaginary * q);
  constexpr int kNext = N + (M > 0 ? 2 : 1);
  if constexpr (L < kDegree) {
    constexpr double kOfQ = (2.0 * L + 1) / (L + M + 1), kOfLowerQ = (M - L) / (L + M + 1.0);
    const Lanes next_q =
        L == M ? p[2] : multiply_add(kOfQ * p[2], q, kOfLowerQ * r_squared * lower_q);
    visit_harmonics<M, L + 1, kNext>(p, r_squared, real, imaginary, next_q, q, visit);
  } else if constexpr (M < kDegree) {
    visit_harmonics<M + 1, M + 1, kNext>(p, r_squared, real * p[0] - imaginary * p[1],
                                         real * p[1] + imaginary * p[0], uniform<Lanes>(1), Lanes{},
                                         visit);
  }
}

STRATA_INLINE Lanes squared(const Values<Lanes, 3>& p) {
  return (p[0] * p[0] + p[1] * p[1]) + p[2] * p[2];
}

template <class Visit>
STRATA_INLINE void for_each_harmonic(const Values<Lanes, 3>& p, Lanes factor, const Visit& visit) {
  visit_harmonics(p, squared(p), factor, Lanes{}, uniform<Lanes>(1), Lanes{}, visit);
}

/// Calls visit(mass, place from the middle of the domain, cells left) for a thread's share.
template <class Visit>
STRATA_INLINE void for_each_mass(const MassCells& cells, Share share, const Visit& visit) {
  const double* width = cells.middle.width;
  const double volume = width[0] * width[1] * width[2];
  const auto numbers = from_lanes<Lanes>([](int n) { return static_cast<double>(n); });
  for_each_vector(cells.leaves.spans, share, [&](int n, int i, int left) STRATA_INLINE_LAMBDA {
    const double* first = cells.leaves.places(n).from_middle;
    visit(volume * cells.density.at<Lanes>(cells.leaves.spans(n).first + i),
          Values<Lanes, 3>{{(numbers + (first[0] + i)) * width[0],
                            uniform<Lanes>(first[1] * width[1]),
                            uniform<Lanes>(first[2] * width[2])}},
          left);
  });
}

struct MassAndDipole {
  static constexpr int kSums = 4;

  MassCells cells;

  template <class Sums>
  STRATA_INLINE void operator()(int /*group*/, Share share, Sums& sums) const {
    LaneSums<kSums, Sums> mine(sums);
    for_each_mass(cells, share, [&](Lanes mass, const Values<Lanes, 3>& place, int left) {
      mine.add({{mass, mass * place[0], mass * place[1], mass * place[2]}}, left);
    });
    mine.finish();
  }
};

struct Moments {
  static constexpr int kSums = kTerms;

  MassCells cells;
  double centre[3];  ///< from the middle of the domain
  double per_radius, per_mass;

  template <class Sums>
  STRATA_INLINE void operator()(int /*group*/, Share share, Sums& sums) const {
    // The terms' sizes add up to at most 1. This rounds each to a multiple of 2^-51, so that they
    // add up exactly, in any order.
    constexpr double kRounder = 3;
    Values<Lanes, kTerms> mine{};
    for_each_mass(cells, share, [&](Lanes mass, Values<Lanes, 3> p, int left) STRATA_INLINE_LAMBDA {
      for (int axis = 0; axis < 3; ++axis) p[axis] = (p[axis] - centre[axis]) * per_radius;
      for_each_harmonic(p, within(left, mass * per_mass, 0),
                        [&](int n, Lanes term) { mine[n] += (term + kRounder) - kRounder; });
    });
    Values<double, kTerms> totals{};
    STRATA_UNROLL_ON_GPU
    for (int n = 0; n < kTerms; ++n) {
      for (int each = 0; each < kLanes; ++each) totals[n] += lane(mine[n], each);
    }
    sums.add(totals);
  }
};

struct AddFarPotential {
  List<FarCell> cells;
  CellPlace middle;
  Multipole multipole;
  double* potential;

  STRATA_INLINE void operator()(int vector) const {
    const FarCell* far = &cells(vector * kLanes);
    const int left = length_of(cells) - vector * kLanes;
    Values<Lanes, 3> p;
    for (int axis = 0; axis < 3; ++axis) {
      const auto half_cells = from_lanes<Lanes>(
          [&](int n) { return static_cast<double>(far[n < left ? n : 0].face[axis]); });
      p[axis] =
          half_cells * (0.5 * middle.width[axis]) + (middle.centre[axis] - multipole.centre[axis]);
    }
    const Lanes inverse = multipole.radius / squared(p);
    for (int axis = 0; axis < 3; ++axis) p[axis] *= inverse;
    Lanes sum[2] = {};  // two, so that an addition need not wait for the one before
    for_each_harmonic(p, square_root(squared(p)), [&](int n, Lanes term) {
      sum[n % 2] = multiply_add(uniform<Lanes>(multipole.coefficient[n]), term, sum[n % 2]);
    });
    for (int n = 0; n < kLanes && n < left; ++n)
      potential[far[n].cell] += 2 * lane(sum[0] + sum[1], n);
  }
};

int items_of(const MassCells& cells) { return length_of(cells.leaves.spans) * kThreadsPerSpan; }

/// The weight of a harmonic in the addition theorem.
double weight_of(int l, int m) {
  double weight = m > 0 ? 2 : 1;
  for (int n = 1; n <= m; ++n) weight *= (l + n) * (l + 1 - n) / (4.0 * n * n);
  return weight;
}

}  // namespace

void add_mass_and_dipole(const MassCells& cells, const DeviceSums& sums) {
  sums.add("strata::gravity::dipole", items_of(cells), 1, MassAndDipole{cells});
}

void add_moments(const MassCells& cells, const Multipole& about, double total,
                 const DeviceSums& sums) {
  Moments moments{cells, {}, 1 / about.radius, 1 / total};
  for (int axis = 0; axis < 3; ++axis)
    moments.centre[axis] = about.centre[axis] - cells.middle.centre[axis];
  sums.add("strata::gravity::moments", items_of(cells), 1, moments);
}

void set_coefficients(Multipole& multipole, const ExactSums& moments, double g_times_mass,
                      int mirrored) {
  const double monopole = -g_times_mass * (1 << bit_count(mirrored)) / multipole.radius;
  int n = 0;
  for (int m = 0; m <= kDegree; ++m) {
    for (int l = m; l <= kDegree; ++l) {
      for (int part = 0; part < (m > 0 ? 2 : 1); ++part, ++n) {
        // An image cancels the harmonics that are odd along its axis.
        const int odd_axes = (m + part) % 2 | part << 1 | (l - m) % 2 << 2;
        multipole.coefficient[n] =
            (odd_axes & mirrored) != 0 ? 0 : monopole * weight_of(l, m) * moments[n].value();
      }
    }
  }
}

void add_far_potential(const List<FarCell>& cells, const CellPlace& middle,
                       const Multipole& multipole, double* potential) {
  if (length_of(cells) == 0) return;
  launch("strata::gravity::far_potential", vectors_for(length_of(cells)),
         AddFarPotential{borrowed(cells), middle, multipole, potential});
}

}  // namespace strata
