#include "miniapp/input/section.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "miniapp/input/text.hpp"
#include "src/parallel/errors.hpp"

namespace strata {

struct Section::Record {
  Tree input;
  Tree effective = Tree::object();
  std::vector<Declaration> declarations;
  std::vector<std::string> doubts;
  std::set<std::string> values, tables;  ///< the paths that have been read

  void refuse_unknown(const Tree& node, const std::string& path) const;
  std::string suggest(const std::string& path) const;
};

namespace {

Tree as_list(const Tree& value) { return value.is_array() ? value : Tree::array({value}); }

std::string last_part(const std::string& path) { return path.substr(path.rfind('.') + 1); }

constexpr std::size_t kLongestName = 32;

bool is_name(const std::string& text) {
  const std::string word = lower_case(text);
  return !word.empty() && word.size() <= kLongestName && word[0] >= 'a' && word[0] <= 'z' &&
         word.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
}

bool is_plain_ascii(const std::string& text) {
  return std::all_of(text.begin(), text.end(), [](char c) { return c >= ' ' && c <= '~'; });
}

std::string one_of(const std::vector<std::string>& words) {
  return fmt::format("one of {}", fmt::join(words, ", "));
}

}  // namespace

std::string Range::describe() const {
  if (low == -kLargest) return "of size at most 1e50";
  if (low == 1 / kLargest) return "from 1e-50 to 1e50";
  const std::string start = fmt::format("{} {:.10g}", excludes_low ? "above" : "from", low);
  return high == kLargest ? start + " to 1e50" : fmt::format("{} to {:.10g}", start, high);
}

Section::Section(const Tree& input) : record_(std::make_shared<Record>()), given_(&record_->input) {
  record_->input = input;
}

std::string Section::path_of(const std::string& name) const {
  return path_.empty() ? name : path_ + "." + name;
}

bool Section::has(const std::string& name) const {
  return given_ != nullptr && given_->contains(name);
}

Section Section::child(const Tree* given, const std::string& path,
                       const std::string& pointer) const {
  if (given != nullptr && !given->is_object()) {
    throw InputError(fmt::format("{} must be a table, not {}", path, printable(show(*given))));
  }
  record_->tables.insert(path);
  Section section = *this;
  section.given_ = given;
  section.path_ = path;
  section.pointer_ = pointer;
  return section;
}

bool Section::is_empty() const { return given_ == nullptr || given_->empty(); }

Section Section::table(const std::string& name) const {
  return child(has(name) ? &given_->at(name) : nullptr, path_of(name), pointer_ + "/" + name);
}

std::vector<Section> Section::tables(const Key& key) const {
  const std::string path = path_of(key.name);
  const Tree* list = declare(key, "a list of tables, each headed [[" + path + "]]", false);
  std::vector<Section> sections;
  if (list == nullptr) return sections;
  if (!list->is_array() && (!list->is_object() || list->empty())) refuse_value(key);
  record_->values.erase(path);
  if (list->is_object()) return {table(key.name)};
  record_->tables.insert(path);
  for (std::size_t n = 0; n < list->size(); ++n) {
    sections.push_back(child(&(*list)[n], fmt::format("{}[{}]", path, n),
                             fmt::format("{}/{}/{}", pointer_, key.name, n)));
  }
  return sections;
}

const Tree* Section::declare(const Key& key, const std::string& allowed, bool required) const {
  const std::string path = path_of(key.name);
  record_->declarations.push_back({path, allowed, key.help, ""});
  record_->values.insert(path);
  if (has(key.name)) return &given_->at(key.name);
  if (!required) return nullptr;
  std::vector<std::string> unread;
  for (const auto& [name, value] : (given_ != nullptr ? *given_ : record_->effective).items()) {
    if (given_ != nullptr && record_->values.count(path_of(name)) == 0) unread.push_back(name);
  }
  const auto slip = nearest(key.name, unread, 2);
  throw InputError(fmt::format("{} is missing ({}: {}){}", path, key.help, allowed,
                               slip ? "; is '" + printable(*slip) + "' meant for it?" : ""));
}

template <class T>
T Section::record(const Key& key, const T& value) const {
  Tree& entry = record_->effective[Tree::json_pointer(pointer_ + "/" + key.name)];
  entry = value;
  record_->declarations.back().value = show(entry);
  return value;
}

void Section::refuse_value(const Key& key) const {
  refuse(key.name, "must be " + record_->declarations.back().allowed);
}

std::string Section::remark_on(const std::string& name, const std::string& why) const {
  const std::string value = has(name) ? " = " + printable(show(given_->at(name))) : "";
  return fmt::format("{}{}: {}", path_of(name), value, why);
}

void Section::refuse(const std::string& name, const std::string& why) const {
  throw InputError(remark_on(name, why));
}

void Section::doubt(const std::string& name, const std::string& why) const {
  record_->doubts.push_back(remark_on(name, why));
}

const std::vector<std::string>& Section::doubts() const { return record_->doubts; }

double Section::number(const Key& key, const Tree& value, Range range, bool whole) const {
  if (!value.is_number()) refuse_value(key);
  const auto number = value.get<double>();
  if (!range.holds(number) || (whole && number != std::floor(number))) refuse_value(key);
  return number + 0.0;  // -0 and 0 are one input
}

double Section::real(const Key& key, Range range, std::optional<double> fallback) const {
  const Tree* value = declare(key, "a number " + range.describe(), !fallback);
  return record(key, value != nullptr ? number(key, *value, range) : fallback.value_or(0));
}

std::optional<double> Section::optional_real(const Key& key, Range range) const {
  if (has(key.name)) return real(key, range);
  declare(key, "a number " + range.describe(), false);
  return std::nullopt;
}

std::int64_t Section::integer(const Key& key, Range range,
                              std::optional<std::int64_t> fallback) const {
  const Tree* value = declare(key, "a whole number " + range.describe(), !fallback);
  return record(key, value != nullptr ? static_cast<std::int64_t>(number(key, *value, range, true))
                                      : fallback.value_or(0));
}

std::optional<std::int64_t> Section::optional_integer(const Key& key, Range range) const {
  if (has(key.name)) return integer(key, range);
  declare(key, "a whole number " + range.describe(), false);
  return std::nullopt;
}

bool Section::flag(const Key& key, bool fallback) const {
  const Tree* value = declare(key, "true or false", false);
  if (value != nullptr && !value->is_boolean()) refuse_value(key);
  return record(key, value != nullptr ? value->get<bool>() : fallback);
}

std::optional<std::string> Section::optional_text(const Key& key) const {
  const Tree* value =
      declare(key, "UTF-8 text, in quotes if it could be read as something else", false);
  if (value == nullptr) return std::nullopt;
  if (!value->is_string()) refuse_value(key);
  const auto text = value->get<std::string>();
  // Checkpoints and reports store it as JSON, which holds nothing but UTF-8.
  if (text.find('\0') != std::string::npos || Tree::parse(show(text)) != text) refuse_value(key);
  return record(key, text);
}

void Section::fill_in(const Key& key, const std::string& text) const { record(key, text); }

std::vector<double> Section::reals(const Key& key, Range range) const {
  std::vector<double> numbers;
  if (const Tree* value = declare(key, "a list of numbers " + range.describe(), false)) {
    for (const Tree& item : as_list(*value)) numbers.push_back(number(key, item, range));
  }
  return record(key, numbers);
}

std::vector<std::string> Section::names(const Key& key, std::size_t most) const {
  const Tree* value =
      declare(key,
              fmt::format("a list of up to {} names, each a letter and then at most {} letters, "
                          "digits and underscores",
                          most, kLongestName - 1),
              false);
  std::vector<std::string> found;
  for (const Tree& item : value != nullptr ? as_list(*value) : Tree::array()) {
    found.push_back(item.is_string() ? trimmed(item.get<std::string>()) : "");
    if (!is_name(found.back()) || found.size() > most) refuse_value(key);
  }
  return record(key, found);
}

std::map<std::string, std::string> Section::texts(const Key& key) const {
  const Tree* given = declare(key, "a table of ASCII text, whole numbers, true and false", false);
  const Tree table = given != nullptr ? *given : Tree::object();
  if (!table.is_object()) refuse_value(key);
  std::map<std::string, std::string> found;
  for (const auto& [name, value] : table.items()) {
    std::string text;
    if (value.is_string()) {
      text = trimmed(value.get<std::string>());
    } else if (value.is_boolean() || value.is_number_integer()) {
      text = show(value);
    } else {
      text = fmt::format("{:.0f}", number(key, value, {}, true));
    }
    if (text.empty()) continue;
    if (name.empty() || !is_plain_ascii(name + text)) refuse_value(key);
    found[name] = text;
  }
  return record(key, found);
}

std::vector<int> Section::sizes(const Key& key, Range range) const {
  const Tree list = as_list(*declare(key, "one to three whole numbers " + range.describe(), true));
  if (list.empty() || list.size() > 3) refuse_value(key);
  std::vector<int> numbers;
  for (const Tree& item : list) numbers.push_back(static_cast<int>(number(key, item, range, true)));
  return record(key, numbers);
}

std::array<double, 3> Section::point(const Key& key, int dimensions,
                                     std::optional<double> fallback) const {
  const Tree* given = declare(
      key, fmt::format("a list of {} numbers, as in mesh.cells, or one number for all", dimensions),
      !fallback);
  const Tree value = given != nullptr ? *given : Tree(fallback.value_or(0));
  if (value.is_array() && static_cast<int>(value.size()) != dimensions) refuse_value(key);
  std::array<double, 3> point{};
  for (int axis = 0; axis < dimensions; ++axis) {
    point[axis] = number(key, value.is_array() ? value[axis] : value, {});
  }
  record(key, std::vector<double>(point.begin(), point.begin() + dimensions));
  return point;
}

std::array<double, 3> Section::vector(const Key& key) const {
  std::array<double, 3> components{};
  if (const Tree* value = declare(key, "a list of up to three numbers", false)) {
    if (!value->is_array() || value->size() > 3) refuse_value(key);
    for (std::size_t n = 0; n < value->size(); ++n) components[n] = number(key, (*value)[n], {});
  }
  return record(key, components);
}

/// Checks and records a list, or one value.
std::vector<NumberOrText> Section::formulas_in(const Key& key, const Tree& value,
                                               Range range) const {
  std::vector<NumberOrText> found;
  Tree checked = as_list(value);
  for (Tree& item : checked) {
    if (item.is_string()) {
      found.emplace_back(item.get<std::string>());
    } else {
      item = found.emplace_back().emplace<double>(number(key, item, range));
    }
  }
  record(key, value.is_array() ? checked : checked.front());
  return found;
}

std::optional<NumberOrText> Section::number_or_formula(const Key& key, Range range, bool required,
                                                       std::optional<double> fallback) const {
  const Tree* value = declare(key, "a number " + range.describe() + ", or a formula", required);
  if (value == nullptr && !fallback) return std::nullopt;
  if (value != nullptr && value->is_array()) refuse_value(key);
  return formulas_in(key, value != nullptr ? *value : Tree(*fallback), range).front();
}

std::vector<NumberOrText> Section::list_of_formulas(const Key& key, Range range) const {
  const Tree* value =
      declare(key, "a list of numbers " + range.describe() + ", or formulas", false);
  return formulas_in(key, value != nullptr ? as_list(*value) : Tree::array(), range);
}

std::vector<NumberOrText> Section::vector_of_formulas(const Key& key) const {
  const Tree* value = declare(key, "a list of up to three numbers or formulas", false);
  Tree list = value != nullptr ? *value : Tree::array();
  if (!list.is_array() || list.size() > 3) refuse_value(key);
  while (list.size() < 3) list.push_back(0.0);
  return formulas_in(key, list, {});
}

std::size_t Section::position(const Key& key, const Tree& value,
                              const std::vector<std::string>& words) const {
  const std::string word = value.is_string() ? lower_case(trimmed(value.get<std::string>())) : "";
  const auto found = std::find_if(words.begin(), words.end(), [&](const std::string& each) {
    return lower_case(each) == word;
  });
  if (found == words.end()) refuse_value(key);
  return found - words.begin();
}

std::size_t Section::word(const Key& key, const std::vector<std::string>& words,
                          const std::optional<std::string>& fallback) const {
  const Tree* value = declare(key, one_of(words), !fallback);
  const std::size_t found =
      position(key, value != nullptr ? *value : Tree(fallback.value_or("")), words);
  record(key, words[found]);
  return found;
}

std::vector<std::size_t> Section::several_words(const Key& key,
                                                const std::vector<std::string>& words,
                                                const std::vector<std::string>& fallback) const {
  const Tree* given = declare(key, one_of(words) + "; or a list of them", false);
  std::vector<std::size_t> found;
  std::vector<std::string> chosen;
  for (const Tree& value : given != nullptr ? as_list(*given) : Tree(fallback)) {
    found.push_back(position(key, value, words));
    chosen.push_back(words[found.back()]);
  }
  if (found.empty()) refuse_value(key);
  record(key, chosen);
  return found;
}

std::vector<std::size_t> Section::word_by_side(const Key& key, int dimensions,
                                               const std::vector<std::string>& words,
                                               const std::string& fallback) const {
  const Tree* given = declare(key,
                              fmt::format("{}; or a list of {}, as in mesh.cells, each such a word "
                                          "or a [lower, upper] pair of them",
                                          one_of(words), dimensions),
                              false);
  const Tree value = given != nullptr ? *given : Tree(fallback);
  if (value.is_array() && static_cast<int>(value.size()) != dimensions) refuse_value(key);
  std::vector<std::size_t> found;
  std::vector<std::vector<std::string>> pairs(dimensions);
  for (int axis = 0; axis < dimensions; ++axis) {
    const Tree sides = as_list(value.is_array() ? value[axis] : value);
    if (sides.empty() || sides.size() > 2) refuse_value(key);
    for (const Tree& side : {sides.front(), sides.back()}) {
      found.push_back(position(key, side, words));
      pairs[axis].push_back(words[found.back()]);
    }
  }
  record(key, pairs);
  return found;
}

std::string Section::Record::suggest(const std::string& path) const {
  std::vector<std::string> paths;
  for (const Declaration& declared : declarations) paths.push_back(declared.path);
  if (const auto slip = nearest(path, paths, 2)) return *slip;
  // Not a slip of the keyboard, so perhaps the right name in the wrong table.
  for (const std::string& real : paths) {
    if (last_part(real) == last_part(path)) return real;
  }
  return nearest(path, paths).value_or("");
}

void Section::Record::refuse_unknown(const Tree& node, const std::string& path) const {
  if (values.count(path) != 0) return;
  if (node.is_object() && !node.empty()) {
    for (const auto& [name, value] : node.items()) {
      // A quoted "a.b" is one name, not the key b of table a.
      const std::string part = name.find_first_of(".[") == std::string::npos ? name : show(name);
      refuse_unknown(value, path.empty() ? part : fmt::format("{}.{}", path, part));
    }
  } else if (tables.count(path) != 0) {
    for (std::size_t n = 0; n < node.size(); ++n) {
      refuse_unknown(node[n], fmt::format("{}[{}]", path, n));
    }
  } else {
    throw InputError(
        fmt::format("unknown key '{}'; the nearest is '{}'", printable(path), suggest(path)));
  }
}

void Section::refuse_unknown_keys() const { record_->refuse_unknown(record_->input, ""); }

const Tree& Section::effective() const { return record_->effective; }

const std::vector<Declaration>& Section::declarations() const { return record_->declarations; }

}  // namespace strata
