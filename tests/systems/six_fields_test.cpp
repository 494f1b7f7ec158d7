// A system that is no gas: Maxwell's equations in a vacuum, with six fields of both parities.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "kernels/make_system.hpp"
#include "miniapp/exact/plane_wave.hpp"
#include "miniapp/input/cases.hpp"
#include "miniapp/input/systems.hpp"
#include "miniapp/problems/registry.hpp"
#include "src/parallel/errors.hpp"
#include "tests/support/runs.hpp"

namespace strata::maxwell_test {

/// dE/dt = curl B and dB/dt = -curl E.
struct Maxwell : EquationsBase<Maxwell, 6> {
  static constexpr const char* kName = "maxwell";
  static constexpr int kMaxDimensions = 2;

  static Description describe() {
    return {{{"e", "total_e", Quantity::kVector, 3}, {"b", "total_b", Quantity::kAxialVector, 3}}};
  }
  template <class Real>
  STRATA_INLINE Values<Real, 6> to_primitive(const Values<Real, 6>& u) const {
    return u;
  }
  template <class Real>
  STRATA_INLINE Values<Real, 6> to_conserved(const Values<Real, 6>& w) const {
    return w;
  }
  template <class Real>
  STRATA_INLINE auto is_admissible(const Values<Real, 6>& w) const {
    return magnitude(w[0] + w[1] + w[2] + w[3] + w[4] + w[5]) < HUGE_VAL;
  }
  template <int Axis, class Real>
  STRATA_INLINE Values<Real, 6> flux(const Values<Real, 6>& w) const {
    constexpr int kNext = (Axis + 1) % 3;
    constexpr int kLast = (Axis + 2) % 3;
    Values<Real, 6> f{};
    f[kNext] = w[3 + kLast];
    f[kLast] = -w[3 + kNext];
    f[3 + kNext] = -w[kLast];
    f[3 + kLast] = w[kNext];
    return f;
  }
  template <int Axis, class Real>
  STRATA_INLINE Real fastest_speed(const Values<Real, 6>& /*w*/) const {
    return uniform<Real>(1);
  }
  STRATA_INLINE static double scale(const Values<double, 6>& /*w*/, int /*c*/) { return 1; }
};

/// Light of both polarisations, standing between mirrors at x = 0 and x = 1.
class StandingLight final : public ProblemFor<Maxwell> {
 public:
  Primitives initial(const Domain& domain, const Cell& cell) const override {
    return exact(domain, cell, 0);
  }
  Primitives exact(const Domain& domain, const Cell& cell, double time) const override {
    const double x = domain.centre(0, cell[0]);
    const double electric = std::cos(kPi * x) * std::cos(kPi * time);
    const double magnetic = std::sin(kPi * x) * std::sin(kPi * time);
    return {{0, electric, 2 * electric, 0.5, -2 * magnetic, magnetic}};
  }
  WhyNot why_no_exact_solution(double /*time*/) const override { return std::nullopt; }
};

std::unique_ptr<AnyProblem> make_light(const Section& /*keys*/, const Settings& /*settings*/) {
  return std::make_unique<StandingLight>();
}

class SixFields : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    add_system(Maxwell::kName, [](const Section&, const SchemeOptions& options) {
      return make_system(Maxwell{}, options);
    });
    add_problem("light", make_light, R"(# Standing light
problem.name = "light"
mesh = { cells = [32], boundary = "reflecting", radii = [0.2] }
hydro.equations = "maxwell"
time.end = 0.3
)");
  }
};

TEST_F(SixFields, AProblemMayKeepANameThatALaterCaseHasTaken) {
  const char* text =
      "problem.name = 'ball'\nmesh.cells = [7]\nhydro.equations = 'maxwell'\ntime.end = 0\n";
  EXPECT_EQ(replaced_case_of("gravity"), std::nullopt);
  add_problem("ball", make_light, text);
  EXPECT_EQ(replaced_case_of("gravity"), "ball");
  EXPECT_EQ(replaced_case_of("mhd"), std::nullopt);
  EXPECT_EQ(built_in_case("ball").text, text);
  EXPECT_NE(dynamic_cast<StandingLight*>(strata::Setup(input_of("ball")).problem.get()), nullptr);
  EXPECT_THROW(add_problem("ball", make_light, text), std::invalid_argument);
  EXPECT_THROW(add_problem("sod", make_light, text), std::invalid_argument);
}

TEST_F(SixFields, ASystemMayKeepANameThatALaterOneHasTaken) {
  SystemMaker* make = [](const Section&, const SchemeOptions& options) {
    return make_system(Maxwell{}, options);
  };
  add_system("mhd", make);
  EXPECT_EQ(simulate("light", {"hydro.equations=mhd"}).checksum, simulate("light").checksum);
  EXPECT_THROW(add_system("mhd", make), std::invalid_argument);
  EXPECT_THROW(add_system("euler", make), std::invalid_argument);
}

TEST_F(SixFields, EachConvergesAtSecondOrderBetweenMirrorsAndAcrossLevels) {
  const Result coarse = simulate("light");
  const Result fine = simulate("light", {"mesh.cells=[64]"});
  EXPECT_TRUE(fine.passed());
  for (const char* field : {"e_y", "e_z", "b_y", "b_z"})
    EXPECT_GT(std::log2(coarse.errors.at(field) / fine.errors.at(field)), 1.8) << field;
  EXPECT_EQ(fine.errors.at("b_x"), 0);
}

TEST_F(SixFields, RefinementFollowsTheLastWithTheSameBitsInEveryTraversal) {
  const char* pulse = R"(
problem = { name = "regions", region = [{}, { shape = "sphere", center = 0.3, radius = 0.15, b = [0, 0, 1] }] }
mesh = { cells = [16, 12], boundary = ["reflecting", "periodic"] }
hydro.equations = "maxwell"
adapt = { max_level = 2, fields = "b" }
time.end = 0.2
)";
  const Result fused = simulate(pulse);
  EXPECT_TRUE(fused.passed());
  EXPECT_EQ(fused.mesh_history.front().levels.size(), 3U);
  for (const char* kernels : {"execution.kernels=staged", "execution.kernels=tiled"})
    EXPECT_EQ(simulate(pulse, {kernels}).checksum, fused.checksum) << kernels;
}

TEST_F(SixFields, WhatTheyCannotDoIsRefusedByName) {
  const std::pair<const char*, const char*> inputs[] = {
      {"hydro.tracers=dye", "nothing could carry them"},
      {"mesh.cells=[4,4,4]", "at most 2 dimensions"},
      {"hydro.gamma=1.4", "unknown key 'hydro.gamma'"},
      {"hydro.equations=euler", "written for other equations"}};
  for (const auto& input : inputs) {
    EXPECT_THAT([&] { setup_of("light", {input.first}); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(input.second)));
  }
}

/// For what is refused before any kernel could run.
template <class Equations>
struct WithoutKernels : SystemOf<Equations> {
  using SystemOf<Equations>::SystemOf;
  const SystemKernels& kernels() const override { throw std::bad_function_call(); }
};

struct NamedLikeAColumn : Maxwell {
  static Description describe() {
    return {
        {{"level", "total_e", Quantity::kVector, 3}, {"b", "total_b", Quantity::kAxialVector, 3}}};
  }
};

TEST_F(SixFields, ANameThatTheOutputUsesIsRefused) {
  add_system("clashing",
             [](const Section&, const SchemeOptions& options) -> std::shared_ptr<const System> {
               return std::make_shared<WithoutKernels<NamedLikeAColumn>>(NamedLikeAColumn{},
                                                                         options);
             });
  EXPECT_THAT(
      [] { setup_of("light", {"hydro.equations=clashing"}); },
      testing::ThrowsMessage<InputError>(testing::HasSubstr("already use the name 'level'")));
}

struct LastFieldForgotten : Maxwell {
  static Description describe() {
    return {{{"e", "total_e", Quantity::kVector, 3}, {"b", "total_b", Quantity::kAxialVector, 2}}};
  }
};

TEST_F(SixFields, ADescriptionThatLeavesOneOutIsRefused) {
  EXPECT_THAT(
      [] {
        const WithoutKernels<LastFieldForgotten> made({}, {Limiter(1), {}});
      },
      testing::ThrowsMessage<std::logic_error>(
          testing::HasSubstr("have 6 fields, but describe 5")));
}

}  // namespace strata::maxwell_test
