// A problem: an initial state and, where they exist, an exact solution and checks.
// docs/problems.md says how to add one.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "kernels/system_of.hpp"
#include "miniapp/input/settings.hpp"
#include "miniapp/problems/check.hpp"
#include "miniapp/problems/diagnostics.hpp"
#include "miniapp/problems/evolution.hpp"

namespace strata {

struct Budget;

/// The paper's Courant factor in one and two dimensions.
inline constexpr double kPaperCfl = 0.5;

inline constexpr const char* kNoExactSolution = "none is known";

/// A problem's own figures, by name. All are finite.
using Measurements = std::map<std::string, double>;

/// What a problem's checks may look at when a run has ended.
struct Evidence {
  const Settings& settings;
  const Evolution& evolution;
  WhyNot no_exact_solution;
  /// Relative L1 errors by field, if there is an exact solution.
  const std::map<std::string, double>& errors;
  /// The keys of physics and resolution whose values differ from the problem's built-in case.
  std::vector<std::string> changed_keys;
  Measurements measurements = {};

  double time() const { return evolution.clock().time; }

  /// Names the first changed key that does not begin with one of the `harmless` ones.
  WhyNot changed_beyond(const std::vector<std::string>& harmless) const;
  /// Says so if the Courant factor is above the paper's.
  WhyNot why_unstable() const;
  /// Why a bound on the errors, which allows for any mesh, adaptive or not, and either solver, does
  /// not apply.
  WhyNot why_no_error_bound(std::vector<std::string> harmless) const;

  // Released names.
  WhyNot obstacle_to_stability() const { return why_unstable(); }
  WhyNot obstacle_to_error_bound(std::vector<std::string> harmless) const {
    return why_no_error_bound(std::move(harmless));
  }
};

/// A problem as the program holds it. Most derive from Problem or ProblemFor, below.
class AnyProblem {
 public:
  virtual ~AnyProblem() = default;

  /// Whether it is written for this system's equations and equation of state.
  virtual bool suits(const System& /*system*/) const { return true; }

  /// Collective. Comes before any call about cells, for problems that depend on the mesh: once for
  /// each mesh on the way to the first adapted one, and once for the mesh of a resumed run.
  virtual void prepare(const Mesh& /*mesh*/) {}

  /// Sets a leaf's primitives at t = 0, which come as zeros, tracers included. `domain` has the
  /// resolution of the leaf's level.
  virtual void initial_values(const Domain& domain, const Cell& cell, CellValues& w) const = 0;

  /// Why the exact solution does not describe the run at this time, or nothing if it does.
  virtual WhyNot why_no_exact_solution(double /*time*/) const { return kNoExactSolution; }

  /// Sets the primitives with which a leaf is compared. Tracers are not compared.
  virtual void exact_values(const Domain& domain, const Cell& cell, double /*time*/,
                            CellValues& w) const {
    initial_values(domain, cell, w);
  }

  /// Whether exact_values() may throw InputError, and so should be tried before the run.
  virtual bool exact_solution_is_input() const { return false; }

  /// Sets the primitives of a cell beyond an inflow side. By default they follow the exact solution
  /// if there is one at t = 0, and are otherwise those of the initial state.
  virtual void inflow_values(const Domain& domain, const Cell& cell, double time,
                             CellValues& w) const {
    initial_values(domain, cell, w);
    if (!why_no_exact_solution(0)) exact_values(domain, cell, time, w);
  }
  /// Whether they depend on the time anywhere, and at one place. Only then are they asked for in
  /// every stage. A problem whose own inflow_values() changes in time must say so.
  virtual bool inflow_varies() const { return !why_no_exact_solution(0); }
  virtual bool inflow_varies_at(const Point& /*place*/) const { return true; }

  /// The rule of the sides whose kind is `problem`: see kernels/sides/own_side.hpp.
  virtual OwnSide own_side() const { return {}; }
  /// A source term beside the equations' own: see kernels/sources/own_source.hpp.
  virtual OwnSource own_source() const { return {}; }

  /// Collective. Warnings about how the first mesh holds the initial state.
  virtual std::vector<std::string> doubts_about(const Mesh& /*mesh*/) const { return {}; }

  /// Collective. Comes at t = 0 and after each global step, to keep the problem's own figures up to
  /// date. Checkpoints keep them, and the report lists them.
  virtual void measure(const Flow& /*flow*/, const Budget& /*budget*/,
                       Measurements& /*measurements*/) const {}

  /// Collective. The problem's own checks; conservation is checked for every problem.
  virtual std::vector<Check> check(const Evidence& /*evidence*/) const { return {}; }

  /// The problem's own rule for adapting the mesh, if it has one: see kernels/tagging.hpp.
  virtual Criterion criterion() const { return {}; }

  /// Where the first adapted mesh has its finest level, whatever the criterion says: for a feature
  /// that coarser cells would miss.
  virtual std::optional<Shape> seed_of_refinement() const { return std::nullopt; }
  /// The same for any number of features, each with its level.
  virtual std::vector<Refinement> seeds_of_refinement(int max_level) const {
    const std::optional<Shape> seed = seed_of_refinement();
    if (!seed) return {};
    return {{max_level, *seed}};
  }

  /// A few words for the progress line.
  virtual std::string remark(double /*time*/) const { return ""; }
};

/// A problem for one type of equations.
template <class Equations>
class ProblemFor : public AnyProblem {
 public:
  using Primitives = Values<double, Equations::kFields>;

  /// A leaf's state at t = 0. `domain` has the resolution of the leaf's level.
  virtual Primitives initial(const Domain& domain, const Cell& cell) const = 0;

  /// The mass fraction at t = 0 of tracer n, in the order of hydro.tracers.
  virtual double initial_fraction(int /*n*/, const Domain& /*domain*/, const Cell& /*cell*/) const {
    return 0;
  }

  /// The state with which a leaf is compared, when why_no_exact_solution() gives no reason.
  virtual Primitives exact(const Domain& domain, const Cell& cell, double /*time*/) const {
    return initial(domain, cell);
  }

  /// For a system whose fields begin with these equations' own. The others start at zero.
  void leave_room_for(const System& system) { first_tracer_ = system.own_field_count(); }

 private:
  bool suits(const System& system) const final {
    return dynamic_cast<const SystemOf<Equations>*>(&system) != nullptr;
  }

  void initial_values(const Domain& domain, const Cell& cell, CellValues& w) const final {
    store_values(w.data(), 1, initial(domain, cell));
    for (int c = first_tracer_; c < static_cast<int>(w.size()); ++c)
      w[c] = initial_fraction(c - first_tracer_, domain, cell);
  }

  void exact_values(const Domain& domain, const Cell& cell, double time,
                    CellValues& w) const final {
    store_values(w.data(), 1, exact(domain, cell, time));
  }

  int first_tracer_ = Equations::kFields;
};

/// A problem for the built-in gas. Its Primitives are a State.
class Problem : public ProblemFor<IdealEuler> {
 public:
  WhyNot why_no_exact_solution(double time) const override { return exact_obstacle(time); }

  /// The released name of that function, which a problem may override in its place.
  virtual WhyNot exact_obstacle(double /*time*/) const { return kNoExactSolution; }
};

/// These make a problem from its keys. The settings outlive it.
using ProblemMaker = std::unique_ptr<Problem>(const Section& keys, const Settings& settings);
using AnyProblemMaker = std::unique_ptr<AnyProblem>(const Section& keys, const Settings& settings);

/// The axis along which a one-dimensional problem varies.
int read_axis(const Section& keys, const Domain& domain);

/// Refuses a mesh of one dimension. In three, a plane problem is the same at every z.
void require_plane(const Section& keys, const Domain& domain);

/// Collective. That the state equals its mirror image to the last bit, if the set-up does.
Check check_symmetry(const std::string& name, const Evidence& evidence, Mirror mirror,
                     const WhyNot& why_not);

/// Why a solution that assumes no gravity does not hold.
WhyNot why_gravity_matters(const Settings& settings);

/// Whether a side stops gas that has this velocity along its axis.
bool stops_flow(const Domain& domain, int face, double velocity);

/// Why a solution that varies only along the axes `varying` (as bits), with this velocity, does not
/// hold: the other axes must be periodic or open, or have no flow into their reflecting sides.
WhyNot why_boundaries_matter(const Domain& domain, int varying, const State& flow);

// Released names. Strata itself does not use them.

using Obstacle = WhyNot;

/// Now read_problem(). The equations must be Euler's.
std::unique_ptr<Problem> make_problem(const Section& keys, const Settings& settings);

inline WhyNot gravity_obstacle(const Settings& settings) { return why_gravity_matters(settings); }

inline WhyNot side_wall_obstacle(const Domain& domain, int varying, const State& flow) {
  return why_boundaries_matter(domain, varying, flow);
}

}  // namespace strata
