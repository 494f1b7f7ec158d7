#include "miniapp/input/settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "miniapp/input/eos.hpp"
#include "miniapp/input/gravity.hpp"
#include "miniapp/input/hints.hpp"
#include "miniapp/input/shapes.hpp"
#include "miniapp/input/sides.hpp"
#include "miniapp/input/systems.hpp"
#include "src/gravity/coarsening.hpp"

namespace strata {
namespace {

constexpr double kMostSteps = 1e15;

Domain read_domain(const Section& mesh) {
  Domain domain;
  const std::vector<int> cells =
      mesh.sizes({"cells", "cells of level 0 along each axis; the length sets the dimension"},
                 Range::from(1, kMaxCellsAcross));
  const int dimensions = domain.dimensions = static_cast<int>(cells.size());
  std::copy(cells.begin(), cells.end(), domain.cells.begin());
  domain.lower = mesh.point({"lower", "the domain's lower corner"}, dimensions, 0.0);
  domain.upper = mesh.point({"upper", "the domain's upper corner"}, dimensions, 1.0);
  require_ordered(mesh, domain.lower, domain.upper, dimensions);
  domain.boundary = read_boundary(mesh, dimensions);
  return domain;
}

/// Refuses a level whose cells could not be numbered, or told apart in double precision.
void require_resolvable(const Section& section, const char* key, const Domain& domain, int level) {
  if (level >= kMaxLevels) section.refuse(key, fmt::format("the limit is {} levels", kMaxLevels));
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    if (std::ldexp(domain.cells[axis], level) > kMaxCellsAcross) {
      section.refuse(
          key, fmt::format("level {} would span more than the limit of {} cells along {}", level,
                           kMaxCellsAcross, "xyz"[axis]));
    }
    const double width = std::ldexp(domain.width(axis), -level);
    if (width < std::max(1e-14 * std::abs(domain.middle(axis)), 1 / Range::kLargest)) {
      section.refuse(key, fmt::format("the cells of level {} would be too narrow ({:g}) for double "
                                      "precision between mesh.lower and mesh.upper",
                                      level, width));
    }
  }
}

std::vector<Refinement> read_refinements(const Section& mesh, const Domain& domain) {
  std::vector<Refinement> refinements;
  const Point middle{domain.middle(0), domain.middle(1), domain.middle(2)};
  require_resolvable(mesh, "cells", domain, 0);
  for (const double radius :
       mesh.reals({"radii", "spheres about the domain's centre, for levels 1, 2, ..."},
                  Range::positive())) {
    const int level = static_cast<int>(refinements.size()) + 1;
    require_resolvable(mesh, "radii", domain, level);
    refinements.push_back({level, Shape::sphere(middle, radius)});
  }
  for (const Section& refine : mesh.tables({"refine", "more shapes to refine"})) {
    const auto level = static_cast<int>(refine.integer(
        {"level", "the level that the shape asks for"}, Range::from(1, kMaxLevels - 1)));
    require_resolvable(refine, "level", domain, level);
    refinements.push_back({level, read_shape(refine, domain.dimensions)});
  }
  return refinements;
}

Hydro read_hydro(const Section& hydro, const std::optional<Hydro>& of_system) {
  const bool fallback = hydro.flag(
      {"positivity_fallback", "redo the faces of a cell that turns unphysical at first order"},
      true);
  Hydro keys = of_system.value_or(Hydro{IdealGas(1.4), Limiter(1.4), Riemann::kHllc, true, {}});
  keys.positivity_fallback = fallback;
  return keys;
}

std::vector<FilledShape> read_dyes(const Section& hydro, const System& system, int dimensions) {
  std::vector<FilledShape> dyes;
  for (const Section& dye : hydro.tables({"dye", "shapes that set the tracers at t = 0"})) {
    if (system.tracer_count() == 0) hydro.refuse("dye", "needs names in hydro.tracers");
    dyes.push_back({read_shape(dye, dimensions), read_fractions(dye, system)});
  }
  return dyes;
}

TimeSettings read_time(const Section& time, int dimensions) {
  return {
      time.real({"end", "the simulated time at which the run ends"}, Range::from(0)),
      time.real({"cfl", "the Courant factor; stable up to about 1 / dimensions"},
                Range::above(0, 1), dimensions == 3 ? 0.3 : 0.5),
      time.optional_integer({"max_steps", "stop after this many global steps since t = 0"},
                            Range::from(0, kMostSteps)),
      time.integer({"warmup_steps", "global steps left out of the figure of merit"},
                   Range::from(0, kMostSteps), 1),
      time.optional_real({"wall_limit", "stop at the first global step after this many seconds"},
                         Range::from(0))};
}

OutputSettings read_output(const Section& output) {
  const std::optional<std::string> directory =
      output.optional_text({"directory", "where files go; empty for nowhere"});
  OutputSettings settings{
      directory.value_or(""),
      output.optional_real({"snapshot_interval", "simulated time between snapshots"},
                           Range::positive()),
      output.optional_integer({"checkpoint_steps", "global steps between checkpoints"},
                              Range::from(1, kMostSteps)),
      output.optional_integer({"keep_checkpoints", "remove all but this many of the newest"},
                              Range::from(1, kMostSteps)),
      output.integer({"history_steps", "global steps between rows of the history; 0 for none"},
                     Range::from(0, kMostSteps), 1),
      output.flag({"resume", "continue from the directory's newest good checkpoint, if it has any"},
                  false),
      output.flag({"overwrite", "replace another run's output"}, false),
      output.integer({"transfer_bytes", "the most that a rank reads or writes in one call"},
                     Range::from(1024, kMaxTransferBytes), kDefaultTransferBytes),
      read_hints(output),
      output.flag({"read_back", "read each checkpoint back and verify it"}, true),
      output.choice<SnapshotForm>(
          {"snapshot_form",
           "full opens in viewers; compact is smaller, and strata-plot expands it"},
          {{"full", SnapshotForm::kFull}, {"compact", SnapshotForm::kCompact}}, "full")};
  for (const char* key : {"snapshot_interval", "checkpoint_steps", "keep_checkpoints"}) {
    if (output.has(key) && !directory) output.refuse(key, "needs an output.directory");
  }
  if (settings.resume && settings.directory.empty())
    output.refuse("resume", "needs an output.directory");
  if (!settings.read_back && settings.keep_checkpoints == 1) {
    output.refuse("keep_checkpoints",
                  "must be 2 or more with output.read_back=false, or a checkpoint that nobody has "
                  "read would replace the only other one");
  }
  return settings;
}

Sharing read_sharing(const Section& execution) {
  constexpr std::int64_t kDefaultLeastShare = 64;
  const std::int64_t least_share = execution.integer(
      {"least_share", "a level is shared among only as many ranks as get this many cells each"},
      Range::from(1, 9e18), kDefaultLeastShare);
  const std::optional<std::int64_t> ranks_per_node = execution.optional_integer(
      {"ranks_per_node", "consecutive ranks that make a node; absent, a run asks MPI"},
      Range::from(1, 1 << 24));
  return {least_share, static_cast<int>(ranks_per_node.value_or(0))};
}

Execution read_execution(const Section& execution) {
  return {execution.choice<Traversal>(
              {"kernels", "the traversal; auto is fused on a CPU, tiled on a GPU"},
              {{"auto", Traversal::kAuto},
               {"fused", Traversal::kFused},
               {"staged", Traversal::kStaged},
               {"tiled", Traversal::kTiled}},
              "auto"),
          execution.flag({"overlap", "let messages travel while other cells are updated"}, true),
          execution.choice<Buffers>(
              {"buffers", "where MPI's buffers live"},
              {{"auto", Buffers::kAuto}, {"device", Buffers::kDevice}, {"host", Buffers::kHost}},
              "auto"),
          read_sharing(execution)};
}

/// An indicator that looks at the quantities of adapt.fields: by default, all but tracers.
FieldIndicator read_fields(const Section& adapt, const System& system) {
  const std::vector<PlacedQuantity>& quantities = system.quantities();
  std::vector<std::string> names;
  std::vector<std::string> defaults;
  for (const PlacedQuantity& quantity : quantities) {
    names.push_back(quantity.primitive);
    if (!quantity.is_tracer) defaults.push_back(quantity.primitive);
  }
  FieldIndicator indicator{};
  for (const std::size_t n :
       adapt.several_words({"fields", "what jump and lohner look at"}, names, defaults)) {
    const PlacedQuantity& quantity = quantities[n];
    if (quantity.is_tracer) {
      indicator.tracers.push_back(quantity.first - system.own_field_count());
    } else {
      for (int c = 0; c < quantity.components; ++c)
        indicator.own_fields |= 1 << (quantity.first + c);
    }
  }
  return indicator;
}

std::optional<AdaptSettings> read_adapt(const Section& adapt, const Domain& domain,
                                        const System& system,
                                        const std::optional<GravityOptions>& gravity) {
  const Key level_key{"max_level",
                      "the finest level that follows the flow; absent or 0, the mesh is static; "
                      "once it is set, the other adapt keys are listed"};
  const Range levels = Range::from(0, kMaxLevels - 1);
  // Any other key of the table needs it.
  const std::optional<std::int64_t> max_level = adapt.is_empty()
                                                    ? adapt.optional_integer(level_key, levels)
                                                    : adapt.integer(level_key, levels);
  if (!max_level) return std::nullopt;
  require_resolvable(adapt, "max_level", domain, static_cast<int>(*max_level));
  enum Kind { kAuto, kJump, kLohner, kDensities, kJeans };
  const auto kind = adapt.choice<Kind>({"criterion", "auto is the problem's own, or else jump"},
                                       {{"auto", kAuto},
                                        {"jump", kJump},
                                        {"lohner", kLohner},
                                        {"density", kDensities},
                                        {"jeans", kJeans}},
                                       "auto");
  FieldIndicator indicator = read_fields(adapt, system);
  indicator.kind = kind == kLohner ? FieldIndicator::kLohner : FieldIndicator::kJump;
  indicator.filter = adapt.real({"filter", "the relative ripple that lohner overlooks"},
                                Range::from(1e-9, 1), 0.01);
  indicator.curvature =
      adapt.real({"curvature", "the weight that jump gives to second differences; 0 for none"},
                 Range::from(0, 1e6), kind == kAuto ? 20 : 0);
  Criterion criterion = field_criterion(indicator);
  if (kind == kDensities) criterion = read_density_criterion(adapt, domain, system);
  if (kind == kJeans) criterion = read_jeans_criterion(adapt, gravity);
  // A case or a checkpoint may hold the keys of a criterion that an override replaces.
  const auto pass_over = [&](const char* key, Kind its_kind, const std::string& its_name) {
    if (kind == its_kind || !adapt.has(key)) return;
    adapt.real({key, "for another criterion"}, Range::positive());
    adapt.doubt(key, "it is not used unless adapt.criterion is " + its_name);
  };
  pass_over("density", kDensities, "density");
  pass_over("density_ratio", kDensities, "density");
  pass_over("jeans_cells", kJeans, "jeans");
  const bool follows_fields = kind != kDensities && kind != kJeans;
  const double split =
      adapt.real({"split", "cells whose indicator is above this are split"}, Range::positive(),
                 !follows_fields   ? 1
                 : kind == kLohner ? 0.4
                                   : 0.2);
  const double merge = adapt.real({"merge", "split cells whose indicator is below this are merged"},
                                  Range::positive(), split / 2);
  if (merge > split)
    adapt.refuse("merge", fmt::format("must not exceed adapt.split ({:g})", split));
  const auto buffer = static_cast<int>(
      adapt.integer({"buffer", "cells split around each tag; a wider buffer regrids less often"},
                    Range::from(1, 32), 2));
  const auto granularity = static_cast<int>(
      adapt.integer({"granularity", "cells are split in aligned cubes of this side: 1, 2, 4 or 8"},
                    Range::from(1, 8), 1));
  if ((granularity & (granularity - 1)) != 0) adapt.refuse("granularity", "must be 1, 2, 4 or 8");
  const double max_imbalance = adapt.real(
      {"max_imbalance", "a changed level is repartitioned above this"}, Range::from(1), 1.05);
  if (max_level == 0) return std::nullopt;
  return AdaptSettings{
      {static_cast<int>(*max_level), criterion, split, merge, {buffer, granularity}, max_imbalance},
      kind == kAuto,
      follows_fields && !indicator.tracers.empty()};
}

}  // namespace

void apply_dyes(const Settings& settings, const Point& place, CellValues& w) {
  for (const auto& [shape, fractions] : settings.dyes) {
    if (shape.holds(place)) std::copy_backward(fractions.begin(), fractions.end(), w.end());
  }
}

Settings read_settings(const Section& input) {
  const Section mesh = input.table("mesh");
  const Domain domain = read_domain(mesh);
  std::vector<Refinement> refinements = read_refinements(mesh, domain);
  std::vector<SidePatch> patches = read_patches(mesh, domain);
  const Section hydro = input.table("hydro");
  const EosSettings eos = read_eos(input.table("eos"));
  const auto [system, euler_keys] = read_system(hydro,
                                                has_side(domain, patches, Boundary::kHydrostatic) ||
                                                    has_side(domain, patches, Boundary::kDiode),
                                                input.table("eos"), eos);
  if (domain.dimensions > system->max_dimensions()) {
    mesh.refuse("cells", fmt::format("the equations '{}' have at most {} dimensions",
                                     system->name(), system->max_dimensions()));
  }
  require_suitable_sides(mesh, domain, patches, *system);
  std::vector<FilledShape> dyes = read_dyes(hydro, *system, domain.dimensions);
  const std::optional<GravityOptions> gravity = read_gravity(input.table("gravity"));
  Settings settings{domain,
                    std::move(refinements),
                    read_hydro(hydro, euler_keys),
                    read_time(input.table("time"), domain.dimensions),
                    read_execution(input.table("execution")),
                    read_output(input.table("output")),
                    read_adapt(input.table("adapt"), domain, *system, gravity),
                    system,
                    std::move(dyes),
                    std::move(patches),
                    gravity,
                    std::make_shared<const EosSettings>(eos)};
  if (gravity) {
    require_suitable_for_gravity(input, settings);
    settings.execution.sharing.keeps_top_siblings = nests_in_coarser_grid(domain);
  }
  return settings;
}

}  // namespace strata
