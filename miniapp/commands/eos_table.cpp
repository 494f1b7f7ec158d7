#include "miniapp/commands/eos_table.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "miniapp/eos/table_file.hpp"
#include "miniapp/eos/tabulate.hpp"
#include "miniapp/input/eos.hpp"
#include "miniapp/input/formula.hpp"
#include "miniapp/input/formula_text.hpp"
#include "src/io/hdf5.hpp"
#include "src/parallel/errors.hpp"

namespace strata {
namespace {

constexpr int kUsualPerOctave = 16;

TableRecipe recipe_of_gas(const std::string& kind, const std::vector<std::string>& overrides) {
  Tree input = Tree::object();
  for (const std::string& assignment : overrides) apply_override(input, assignment);
  if (Section(input).table("eos").has("kind"))
    throw InputError("--gas takes the place of eos.kind");
  input["eos"]["kind"] = kind;
  const Section keys(input);
  const EosSettings eos = read_eos(keys.table("eos"));
  const double gamma = read_gamma(keys.table("hydro"), eos);
  keys.refuse_unknown_keys();
  return eos.kind == EosKind::kHybrid ? hybrid_recipe(eos.hybrid) : ideal_recipe(gamma);
}

/// `variables` are the names of the density and, if the formula may use it, of the energy.
TableRecipe::OfState function_of(const char* flag, const std::string& text,
                                 const std::vector<std::string>& variables) {
  try {
    const Formula formula(text, {false, false, {}, variables});
    return [formula](double density, double energy) {
      const double values[] = {density, energy};
      return formula({}, 0, values);
    };
  } catch (const FormulaError& error) {
    throw InputError(fmt::format("{}: {}", flag, error.what()));
  }
}

TableRecipe recipe_of_formulas(const EosTableArguments& arguments) {
  if (!arguments.pressure) throw InputError("give --gas or --pressure; see --help");
  if (!arguments.overrides.empty()) throw InputError(arguments.overrides.front() + " needs --gas");
  const AxisRecipe unset{0, 0, kUsualPerOctave};
  TableRecipe recipe{unset, unset, function_of("--pressure", *arguments.pressure, {"rho", "e"})};
  if (arguments.sound_speed)
    recipe.sound_speed = function_of("--sound-speed", *arguments.sound_speed, {"rho", "e"});
  if (arguments.energy_offset) {
    recipe.energy_offset = [offset =
                                function_of("--energy-offset", *arguments.energy_offset, {"rho"})](
                               double density) { return offset(density, 0); };
  }
  recipe.has_cold_floor = arguments.has_cold_floor;
  return recipe;
}

void set_range(AxisRecipe& axis, const char* flag, const std::vector<double>& given) {
  if (!given.empty()) axis = {given.front(), given.back(), axis.per_octave};
  if (given.size() > 2 || !(axis.low >= 1e-100 && axis.low < axis.high && axis.high <= 1e100)) {
    throw InputError(
        fmt::format("{} needs LOW,HIGH: two rising values from 1e-100 to 1e100", flag));
  }
}

TableRecipe recipe_of(const EosTableArguments& arguments) {
  TableRecipe recipe = arguments.gas ? recipe_of_gas(*arguments.gas, arguments.overrides)
                                     : recipe_of_formulas(arguments);
  set_range(recipe.density, "--density", arguments.density);
  set_range(recipe.energy, "--energy", arguments.energy);
  if (arguments.per_octave.size() > 2) throw InputError("--per-octave takes one or two values");
  for (const int steps : arguments.per_octave) {
    if (!BinaryAxis::can_divide_octave(steps))
      throw InputError(fmt::format("--per-octave must be a power of two up to {}", kMostPerOctave));
  }
  if (!arguments.per_octave.empty()) {
    recipe.density.per_octave = arguments.per_octave.front();
    recipe.energy.per_octave = arguments.per_octave.back();
  }
  return recipe;
}

TableData checked_table(const TableRecipe& recipe) {
  TableData data = tabulate(recipe);
  try {
    check_and_pack(data);
  } catch (const InputError& error) {
    throw InputError(fmt::format("the table is not written: {}", error.what()));
  }
  return data;
}

void write_and_describe(const std::string& path, const TableData& data) {
  write_table_file(path, data);
  fmt::print("{}: {} densities from {:g} to {:g}, {} energies from {:g} to {:g}; checksum {}\n",
             path, data.density.size(), data.density.front(), data.density.back(),
             data.energy.size(), data.energy.front(), data.energy.back(), data.checksum());
}

}  // namespace

ExitStatus eos_table_command(const Communicator& comm, const EosTableArguments& arguments) {
  if (!has_hdf5()) throw InputError(std::string("a table ") + kNeedsHdf5);
  const TableRecipe recipe = recipe_of(arguments);
  OutputFile::require_writable(comm, arguments.file);
  TableData data;
  comm.fail_together<InputError>([&] {
    if (!comm.is_root()) return;
    require_replaceable_by_table(arguments.file);
    data = checked_table(recipe);
  });
  comm.fail_together<RunError>([&] {
    if (comm.is_root()) write_and_describe(arguments.file, data);
  });
  return kPassed;
}

}  // namespace strata
