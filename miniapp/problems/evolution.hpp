// A Flow whose leaves can also be read and written as the five numbers of a gas.
#pragma once

#include "kernels/euler/hydro.hpp"
#include "kernels/released/host.hpp"
#include "src/evolve/flow.hpp"

namespace strata {

/// A host copy of a level's conserved states, by storage index.
struct HostStates {
  double* data;
  std::ptrdiff_t stride;

  State get(int index) const { return load_values<double, kComponents>(data + index, stride); }
  void put(int index, const State& state) const { store_values(data + index, stride, state); }
};

using HostWork = std::function<void(const HostStates&)>;
using LevelSource = std::function<void(const Level&, const HostStates&)>;
using LeafSource = std::function<State(const Level&, const Cell&)>;
using LeafVisitor = std::function<void(const Level&, const Cell&, const State&)>;

/// The members here are Flow's, with conserved States in place of CellValues, and without tracers.
/// They throw std::logic_error unless the equations are Euler's or MHD's. MHD's energy includes the
/// magnetic field's.
class Evolution : public Flow {
 public:
  using Flow::Flow;
  Evolution(const Mesh& mesh, const Hydro& hydro, double cfl, const Execution& execution,
            Timers& timers, const Adaptation* adaptation = nullptr);

  const Hydro& hydro() const;

  void set_levels(const LevelSource& source, const Clock& clock);
  void set_state(const LeafSource& source);
  void read_level(int level, const HostWork& read) const;
  void visit_leaves(const LeafVisitor& visit) const;
  Totals supplied() const;

  void require_gas() const;

 private:
  std::optional<Hydro> find_hydro() const;

  std::optional<Hydro> hydro_ = find_hydro();
};

}  // namespace strata
