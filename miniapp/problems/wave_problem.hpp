// What the problems that follow a plane wave share.
#pragma once

#include "miniapp/exact/plane_wave.hpp"
#include "miniapp/problems/problem.hpp"

namespace strata {

/// A bound on the error of a wave that has travelled so many wavelengths, relative to the wave.
/// `cells` is the least number to a wavelength along any axis.
double plane_wave_truncation(const Settings& settings, double cells, double crossings);

class WaveProblem : public Problem {
 public:
  State initial(const Domain& domain, const Cell& cell) const override {
    return wave_.average(domain, cell, 0);
  }

  State exact(const Domain& domain, const Cell& cell, double time) const override {
    return wave_.average(domain, cell, time);
  }

  WhyNot why_no_exact_solution(double /*time*/) const override {
    int varying = 0;
    State flow = wave_.background;
    for (int axis = 0; axis < settings_.domain.dimensions; ++axis) {
      flow[kVelocity + axis] += wave_.amplitude[kVelocity + axis];
      if (wave_.wavevector[axis] == 0) continue;
      for (const int face : {2 * axis, 2 * axis + 1}) {
        if (!settings_.domain.is_periodic(axis) &&
            settings_.domain.boundary[face] != Boundary::kInflow)
          return "mesh.boundary is not periodic, or inflow";
      }
      varying |= 1 << axis;
    }
    if (WhyNot why_not = why_boundaries_matter(settings_.domain, varying, flow)) return why_not;
    return why_gravity_matters(settings_);
  }

 protected:
  explicit WaveProblem(const Settings& settings) : settings_(settings) {}

  /// That a field's error is no more than the scheme's truncation and round-off, and `left_out`:
  /// the share of the wave by which the exact solution itself may be wrong. It is skipped where
  /// a run that had lost the wave would pass.
  Check check_second_order(const Evidence& evidence, int field, double left_out) const;

  /// The wavelengths that the wave has travelled.
  double crossings(double time) const;

  const Settings& settings_;
  PlaneWave wave_;

 private:
  /// A bound, relative to the wave.
  double truncation_error(double time) const;
};

}  // namespace strata
