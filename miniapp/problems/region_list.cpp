#include "miniapp/problems/region_list.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "miniapp/input/shapes.hpp"
#include "miniapp/input/systems.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

class ValueReader {
 public:
  ValueReader(StateRegion& region, const FormulaNames& names) : region_(region), names_(names) {}

  void add(const std::string& key, const NumberOrText& value, Range range) const {
    region_.values.push_back({formula_of(region_.keys, key, value, names_), range, key});
  }

  void read_vector(const Key& key, int components) const {
    const std::vector<NumberOrText> given = region_.keys.vector_of_formulas(key);
    if (std::any_of(given.begin() + components, given.end(),
                    [](const NumberOrText& value) { return value != NumberOrText(0.0); })) {
      region_.keys.refuse(
          key.name, fmt::format("these equations have only {} of its components", components));
    }
    for (int n = 0; n < components; ++n) add(key.name, given[n], {});
  }

  void read_tracers(const System& system) const {
    for (const NumberOrText& fraction : read_fraction_formulas(region_.keys, system))
      add("tracers", fraction, Range::from(0, 1));
  }

 private:
  StateRegion& region_;
  const FormulaNames& names_;
};

}  // namespace

FormulaNames formula_names(const Settings& settings) {
  return {true, true, settings.system->description().constants};
}

bool StateRegion::has_formulas() const {
  return std::any_of(values.begin(), values.end(),
                     [](const Value& value) { return !value.formula.is_number(); });
}

bool StateRegion::changes() const {
  return std::any_of(values.begin(), values.end(),
                     [](const Value& value) { return value.formula.uses_time(); });
}

RegionList::RegionList(const Section& problem, const Key& key, Use use, const Settings& settings)
    : name_("problem." + key.name),
      dimensions_(settings.domain.dimensions),
      own_fields_(settings.system->own_field_count()) {
  const FormulaNames names = formula_names(settings);
  for (const Section& keys : problem.tables(key)) {
    const Shape outline = read_outline(keys, dimensions_);
    regions_.push_back({keys, outline, read_formula(keys, where_key(), names), {}});
  }
  const Range positive = use == kState ? Range::positive() : Range::from(0);
  for (StateRegion& region : regions_) {
    const ValueReader reader(region, names);
    for (const Quantity& quantity : settings.system->description().quantities) {
      const Key value{quantity.primitive, "the region's " + quantity.primitive};
      if (quantity.is_vector()) {
        reader.read_vector(value, quantity.components);
        continue;
      }
      const bool is_positive = quantity.kind == Quantity::kPositive;
      const bool is_needed = is_positive && (use == kState || gives(value.name));
      const Range range = is_positive ? positive : Range{};
      reader.add(value.name,
                 region.keys
                     .number_or_formula(value, range, is_needed,
                                        is_positive ? std::nullopt : std::optional(0.0))
                     .value_or(0.0),
                 range);
    }
    for (const Quantity& auxiliary : settings.system->description().auxiliaries)
      reader.add(auxiliary.primitive, 0.0, {});
    if (use == kState) reader.read_tracers(*settings.system);
  }
}

bool RegionList::gives(const std::string& name) const {
  return std::any_of(regions_.begin(), regions_.end(),
                     [&](const StateRegion& region) { return region.keys.has(name); });
}

const StateRegion* RegionList::find(const Point& place, double time) const {
  for (auto region = regions_.rbegin(); region != regions_.rend(); ++region) {
    if (region->holds(place, time)) return &*region;
  }
  return nullptr;
}

void RegionList::evaluate(const Point& place, double time, CellValues& w) const {
  const StateRegion* region = find(place, time);
  if (region == nullptr) {
    throw InputError(fmt::format("no {} holds {}; begin with one that has no shape", name_,
                                 describe(place, time)));
  }
  for (int c = 0; c < static_cast<int>(region->values.size()); ++c) {
    const auto& [formula, range, key] = region->values[c];
    w[c] = formula(place, time);
    if (c >= own_fields_ && std::abs(w[c]) < kLeastFraction) w[c] = 0;
    if (range.holds(w[c])) continue;
    region->keys.refuse(key, fmt::format("it gives {} in {}, and must be a number {}",
                                         std::isnan(w[c]) ? "no number" : fmt::format("{:g}", w[c]),
                                         describe(place, time), range.describe()));
  }
}

bool RegionList::changes_at(const Point& place) const {
  for (auto region = regions_.rbegin(); region != regions_.rend(); ++region) {
    if (region->moves() && region->outline.holds(place)) return true;
    if (region->holds(place, 0)) return region->changes();
  }
  return false;
}

std::string RegionList::describe(const Point& place, double time) const {
  return fmt::format("the cell centred on ({:g}){}",
                     fmt::join(place.begin(), place.begin() + dimensions_, ", "),
                     time > 0 ? fmt::format(" at t = {:g}", time) : "");
}

}  // namespace strata
