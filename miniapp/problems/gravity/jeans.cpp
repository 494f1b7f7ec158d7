// A small wave in a uniform self-gravitating gas. With a density and a sound speed of 1, it has
// omega^2 = k^2 - 4 pi G: it travels if that is positive, and otherwise grows.
#include <complex>

#include "miniapp/problems/gravity/star.hpp"

namespace strata {
namespace {

class JeansWave final : public Problem {
 public:
  JeansWave(const Section& keys, const Settings& settings)
      : settings_(settings),
        amplitude_(keys.real({"amplitude", "of the wave's density"}, Range::from(1e-10, 0.01))) {
    for (int axis = 0; axis < settings.domain.dimensions; ++axis) {
      if (settings.domain.cells[axis] < 4) continue;
      wavevector_[axis] = 2 * M_PI / settings.domain.length(axis);
      least_cells_ = std::min(least_cells_, settings.domain.cells[axis]);
    }
    wavenumber_ = distance_between(wavevector_, {});
    if (wavenumber_ == 0) keys.refuse("name", "needs at least 4 mesh.cells along some axis");
    const double squared = wavenumber_ * wavenumber_ - 4 * M_PI * require_gravity(keys, settings);
    omega_ = squared > 0 ? Complex(std::sqrt(squared), 0) : Complex(0, std::sqrt(-squared));
  }

  State initial(const Domain& domain, const Cell& cell) const override {
    return exact(domain, cell, 0);
  }

  State exact(const Domain& domain, const Cell& cell, double time) const override {
    const Complex wave = mode(domain, cell) * amplitude_at(time);
    const double speed = (wave * omega_).real() / (wavenumber_ * wavenumber_);
    return {{1 + wave.real(), speed * wavevector_[0], speed * wavevector_[1],
             speed * wavevector_[2], 1 / settings_.hydro.gas.gamma() + wave.real()}};
  }

  WhyNot why_no_exact_solution(double time) const override {
    for (int axis = 0; axis < settings_.domain.dimensions; ++axis) {
      if (!settings_.domain.is_periodic(axis)) return "mesh.boundary is not periodic";
    }
    if (settings_.system->has_source()) return "hydro.gravity is not zero";
    if (std::abs(amplitude_at(time)) > 0.01) return "the wave has outgrown linear theory";
    return std::nullopt;
  }

  std::vector<Check> check(const Evidence& evidence) const override {
    const double rate = std::abs(omega_);
    WhyNot why_not = evidence.why_no_error_bound({"problem", "gravity", "hydro.gamma"});
    if (!why_not && least_cells_ < 64) why_not = "a wavelength has fewer than 64 cells";
    if (!why_not && rate < 0.5 * wavenumber_) why_not = "the wave is close to the Jeans length";
    if (!why_not && rate * evidence.time() < 1) why_not = "the run is too short to tell";
    const bool grows = omega_.imag() > 0;
    return {
        Check::unless(why_not, grows ? "growth rate" : "frequency", [&](const std::string& name) {
          const Complex ratio =
              measured_amplitude(evidence.evolution) / amplitude_at(evidence.time());
          const double excess = grows ? std::log(std::abs(ratio)) : -std::arg(ratio);
          return Check::within(name, rate, rate + excess / evidence.time(), 0.01 * rate);
        })};
  }

 private:
  using Complex = std::complex<double>;

  Complex amplitude_at(double time) const {
    return amplitude_ * std::exp(Complex(0, -time) * omega_);
  }

  /// The mean of exp(i k.x) over a cell.
  Complex mode(const Domain& domain, const Cell& cell) const {
    double phase = 0;
    double mean = 1;
    for (int axis = 0; axis < 3; ++axis) {
      if (wavevector_[axis] == 0) continue;
      const double half = 0.5 * wavevector_[axis] * domain.width(axis);
      phase += wavevector_[axis] * domain.centre(axis, cell[axis]);
      mean *= std::sin(half) / half;
    }
    return std::polar(mean, phase);
  }

  Complex measured_amplitude(const Flow& flow) const {
    const auto overlap = [&](Complex part) {
      const auto wave = [&](const Domain& domain, const Cell& cell) {
        return (part * mode(domain, cell)).real();
      };
      return integral_over_leaves(flow,
                                  [&](const Domain& domain, const Cell& cell, const CellValues& w) {
                                    return (w[kDensity] - 1) * wave(domain, cell);
                                  }) /
             integral_over_leaves(flow, [&](const Domain& domain, const Cell& cell, const auto&) {
               return wave(domain, cell) * wave(domain, cell);
             });
    };
    const double real = overlap({1, 0});
    return {real, overlap({0, 1})};
  }

  const Settings& settings_;
  double amplitude_;
  Point wavevector_{};  ///< one wavelength along each axis that has room for it
  double wavenumber_ = 0;
  int least_cells_ = kMaxCellsAcross;
  Complex omega_;
};

}  // namespace

std::unique_ptr<Problem> make_jeans(const Section& keys, const Settings& settings) {
  return std::make_unique<JeansWave>(keys, settings);
}

}  // namespace strata
