#include "src/evolve/regrid/regridder.hpp"

#include "src/evolve/regrid/migration.hpp"
#include "src/parallel/profile.hpp"

namespace strata {

Regridder::Regridder(StepContext& context, Hierarchy& hierarchy, const Adaptation* adaptation,
                     double cfl)
    : context_(context),
      hierarchy_(hierarchy),
      adaptation_(adaptation),
      interval_(adaptation != nullptr ? adaptation->rules.interval(cfl) : 0) {
  if (is_adaptive()) allocations_.emplace();
}

/// How many levels, from level 0, may have a finer one.
int Regridder::tagged_levels() const {
  if (adaptation_ == nullptr) return 0;
  return std::min(context_.mesh.level_count(), adaptation_->rules.max_level);
}

std::optional<int> Regridder::base_due(int coarsest) const {
  for (int base = coarsest; base < tagged_levels(); ++base) {
    if (context_.control.is_due(base, interval_)) return base;
  }
  return std::nullopt;
}

bool Regridder::regrid(int base, int coarsest) {
  assert(adaptation_ != nullptr && "a static mesh has no regrids");
  assert(coarsest <= base && base < context_.mesh.level_count());
  const auto occasion = context_.mesh.comm().count_as(Purpose::kRegrid);
  const SerialRegridTime serial_time;
  Timers& timers = context_.timers;
  std::vector<CellSet> tags =
      timers.time_whole(Region::kTag, [&] { return find_tags(base, coarsest); });
  return timers.time(Region::kRegrid, [&] {
    const std::vector<LevelChange> changes =
        adaptation_->apply(base, std::move(tags), context_.system.state_bytes());
    follow(base, changes);
    return std::any_of(changes.begin(), changes.end(),
                       [](const LevelChange& each) { return each.changed; });
  });
}

/// By level, the cells that should have children.
std::vector<CellSet> Regridder::find_tags(int base, int coarsest) {
  std::vector<CellSet> tags(tagged_levels());
  for (int l = base; l < tagged_levels(); ++l) {
    SteppedLevel& level = hierarchy_.level(l);
    // Indicators read the Exterior. The coarsest level's parents are in the middle of their step,
    // and have been sent already.
    hierarchy_.fill_exterior(l, l == coarsest);
    if (!level.tagger) level.tagger.emplace(level.geometry);
    tags[l] = level.tagger->find_tags(adaptation_->rules, context_.system,
                                      context_.control.finest_time(), level.fields.state);
  }
  return tags;
}

/// Brings the hierarchy into line with the changed mesh, from coarse to fine.
void Regridder::follow(int base, const std::vector<LevelChange>& changes) {
  const auto fields_on = [&](const Level& level) {
    const LevelFields& fields = hierarchy_.level(level.number).fields;
    return LevelState{level, fields.state, fields.potentials};
  };
  const auto state_of = [&](int l) { return fields_on(context_.mesh.level(l)); };
  hierarchy_.resize();
  for (int l = base; l < context_.mesh.level_count(); ++l) {
    const LevelChange& change = changes[l];
    if (change.changed) {
      std::optional<LevelState> before;
      if (change.was) before.emplace(fields_on(*change.was));
      hierarchy_.rebuild_level(l);
      context_.timers.time_whole(Region::kMigrate, [&] {
        migrate(context_, before, state_of(l - 1), state_of(l), hierarchy_.gravity());
      });
    } else if (changes[l + 1].changed) {
      hierarchy_.level(l).follow_leaves();
    }
    if (l > base && (change.changed || changes[l - 1].changed))
      hierarchy_.rebuild_link_to_coarser(l);
  }
  context_.timers.time_whole(Region::kRegrid, [&] {
    const std::vector<int> remade = levels_with_other_leaves(changes, context_.mesh.level_count());
    hierarchy_.adopt_states(remade);
    if (hierarchy_.gravity() != nullptr && !remade.empty()) hierarchy_.gravity()->follow(remade);
  });
}

}  // namespace strata
