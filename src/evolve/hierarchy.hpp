// What each level needs to take steps, and the couplings between levels.
#pragma once

#include <memory>
#include <optional>

#include "src/evolve/gravity/self_gravity.hpp"
#include "src/evolve/regrid/tagger.hpp"
#include "src/evolve/step/courant_limit.hpp"
#include "src/evolve/step/schedule.hpp"

namespace strata {

/// It lasts as long as its level keeps its cells.
struct SteppedLevel {
  SteppedLevel(StepContext& step_context, const Level& mesh_level, LevelFields::Loan loan);

  /// Makes the lists again that depend on which of the level's cells are split.
  void follow_leaves();

  /// The proper leaves. They are listed on first use, and kept until they change.
  const Spans& own_leaves();
  /// The same, with the offsets to their neighbours.
  const Spans& own_leaves_with_neighbours();

  StepContext& context;
  const Level& geometry;
  LevelFields fields;
  Ghosts ghosts;
  CourantLimit courant;
  RungeKutta stages;
  Schedule schedule;
  std::optional<Tagger> tagger;  ///< made on first use

 private:
  std::optional<Spans> own_leaves_, own_leaves_with_neighbours_;
};

/// All members but the accessors are collective.
class Hierarchy {
 public:
  Hierarchy(StepContext& context, bool is_adaptive);

  SteppedLevel& level(int l) const {
    assert(l >= 0 && l < static_cast<int>(levels_.size()));
    return *levels_[l];
  }
  /// The coupling of level l with its neighbour, or null if it has none.
  Coupling* link_to_coarser(int l) const { return l > 0 ? couplings_[l - 1].get() : nullptr; }
  Coupling* link_to_finer(int l) const {
    return l < static_cast<int>(couplings_.size()) ? couplings_[l].get() : nullptr;
  }

  /// Null without self-gravity.
  SelfGravity* gravity() const { return gravity_.get(); }

  /// Takes these levels' states, which no step wrote: fills their ghosts, and finds their time
  /// steps. Throws RunError, for the finest level that has one, if a leaf is unphysical.
  void adopt_states(const std::vector<int>& numbers) const;

  /// Takes leaves that no step wrote: every level adopts its state, and fills its covered cells.
  void adopt_leaves() const;

  /// Fills the Exterior of a level's state, between two of its steps. The coarser level must be
  /// between steps too, unless it `has_sent_parents` for the step that it is in.
  void fill_exterior(int l, bool has_sent_parents) const;

  /// By level, LevelFields::keep_state().
  std::vector<Field> keep_states() const;

  /// Makes everything anew for the mesh as it now is. The fields are zero.
  void rebuild();

  /// The same, piece by piece: the number of levels, one level, or its link to the coarser one.
  void resize();
  void rebuild_level(int l, LevelFields::Loan loan = {});
  void rebuild_link_to_coarser(int l);

 private:
  std::vector<int> all_levels() const;
  void lend_stages() const;
  void size_shared_fields() const;

  StepContext& context_;
  bool lends_;  ///< see StageLoan
  std::vector<std::unique_ptr<SteppedLevel>> levels_;
  std::vector<std::unique_ptr<Coupling>> couplings_;  ///< between levels l and l + 1
  std::unique_ptr<SelfGravity> gravity_;
};

}  // namespace strata
