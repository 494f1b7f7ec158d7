// The standard tests that ship as input alone: their own checks, and what refinement gains.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "miniapp/verify/verifier.hpp"
#include "src/parallel/global_sum.hpp"

namespace strata {
namespace {

/// What a run's error is measured against.
enum class Yardstick { kExactSolution, kRest, kFinerRun };

struct StandardTest {
  std::string name;
  std::vector<int> cells;  ///< of level 0, where refinement is tried
  Yardstick yardstick = Yardstick::kExactSolution;
  Overrides overrides = {};
};

using Errors = std::map<std::string, double>;

constexpr int kLevels = 2;
/// A reference is finer than the finest level, or it would share that level's errors.
constexpr int kReferenceFactor = 2 << kLevels;
/// Half of what two levels everywhere would take off an error of order one half.
constexpr double kMostErrorLeft = 0.75;

Overrides on_mesh(const StandardTest& test, int factor, int levels) {
  std::vector<int> cells = test.cells;
  for (int& count : cells) count *= factor;
  return joined(test.overrides, {fmt::format("mesh.cells=[{}]", fmt::join(cells, ",")),
                                 fmt::format("adapt.max_level={}", levels)});
}

void verify_own_checks(Verifier& verifier, const StandardTest& test) {
  Trial trial = verifier.start(test.name);
  for (const Check& check : own_checks(trial.run())) verifier.record(test.name, check);
  trial.keep(test.name, test.yardstick == Yardstick::kExactSolution);
}

/// The mass in each cell of a mesh whose cells are unions of leaves, on every rank.
std::vector<double> masses_on(std::vector<int> cells, const Evolution& evolution) {
  cells.resize(3, 1);
  ExactSums sums(static_cast<std::size_t>(cells[0]) * cells[1] * cells[2]);
  evolution.visit_leaves([&](const Level& level, const Cell& cell, const State& u) {
    std::size_t index = 0;
    for (int axis = 0; axis < 3; ++axis)
      index = index * cells[axis] + cell[axis] / (level.domain.cells[axis] / cells[axis]);
    sums[index].add(u[kDensity] * level.domain.cell_volume());
  });
  std::vector<double> masses;
  for (const ExactSum& sum : global_sums(evolution.mesh().comm(), sums))
    masses.push_back(sum.value());
  return masses;
}

double relative_difference(const std::vector<double>& masses, const std::vector<double>& right) {
  double difference = 0;
  double total = 0;
  for (std::size_t n = 0; n < right.size(); ++n) {
    difference += std::abs(masses[n] - right[n]);
    total += right[n];
  }
  return difference / total;
}

/// The figures that the case bounds from above.
Errors stated_errors(const Outcome& outcome) {
  Errors errors;
  for (const Check& check : own_checks(outcome)) {
    if (check.kind == Check::Kind::kAtMost) errors[check.name] = check.measured;
  }
  return errors;
}

void verify_refinement(Verifier& verifier, const StandardTest& test) {
  std::vector<double> reference;
  if (test.yardstick == Yardstick::kFinerRun) {
    Trial finer = verifier.start(test.name, on_mesh(test, kReferenceFactor, 0));
    finer.run();
    reference = masses_on(test.cells, finer.evolution());
    if (test.cells.size() == 1) finer.keep(test.name + "_reference");
  }
  const auto errors_with = [&](int levels) -> Errors {
    Trial trial = verifier.start(test.name, on_mesh(test, 1, levels));
    const Outcome outcome = trial.run();
    trial.keep(fmt::format("{}_levels_{}", test.name, levels));
    if (test.yardstick != Yardstick::kFinerRun) return stated_errors(outcome);
    return {{"density error",
             relative_difference(masses_on(test.cells, trial.evolution()), reference)}};
  };
  const Errors uniform = errors_with(0);
  const Errors refined = errors_with(kLevels);
  const std::string run = fmt::format("{}, {}", test.name, fmt::join(test.cells, "x"));
  if (uniform.empty()) verifier.record(run, Check::at_least("errors to compare", 1, 0));
  for (const auto& [name, error] : uniform) {
    verifier.record(run, Check::at_most(name + ", refined over not", kMostErrorLeft,
                                        refined.count(name) != 0 ? refined.at(name) / error : NAN));
  }
}

}  // namespace

void verify_standard(Verifier& verifier) {
  const int scale = verifier.is_full() ? 2 : 1;
  const StandardTest tests[] = {{"toro_1", {200}},
                                {"toro_2", {200}},
                                {"toro_3", {200}},
                                {"toro_4", {200}},
                                {"toro_5", {200}},
                                {"leblanc", {900}},
                                {"noh_1d", {200}},
                                {"noh_2d", {32 * scale, 32 * scale}},
                                {"gresho", {32 * scale, 32 * scale}},
                                {"shu_osher", {200 * scale}, Yardstick::kFinerRun},
                                {"lax_liu", {25 * scale, 25 * scale}, Yardstick::kFinerRun},
                                {"double_mach", {60 * scale, 15 * scale}, Yardstick::kFinerRun},
                                {"atmosphere",
                                 {32, 32},
                                 Yardstick::kRest,
                                 {verifier.is_full() ? "time.end=100" : "time.end=10"}}};
  for (const StandardTest& test : tests) {
    verify_own_checks(verifier, test);
    verify_refinement(verifier, test);
  }
}

}  // namespace strata
