// Typed, checked access to input. Reading a key is its one declaration: that call gives its
// default, range and help, from which come the errors, `strata keys` and the effective input.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "miniapp/input/tree.hpp"

namespace strata {

struct Key {
  std::string name, help;
};

/// The finite numbers that a key allows.
struct Range {
  /// Beyond this size, the products that the solver forms would overflow.
  static constexpr double kLargest = 1e50;

  double low = -kLargest, high = kLargest;
  bool excludes_low = false;

  static Range above(double low, double high = kLargest) { return {low, high, true}; }
  static Range from(double low, double high = kLargest) { return {low, high, false}; }
  static Range positive() { return from(1 / kLargest); }
  /// For a total over a volume, such as an explosion's energy. Only its density reaches the solver.
  static Range positive_total() { return from(1 / kLargest / kLargest, kLargest * kLargest); }

  bool holds(double value) const {
    return (excludes_low ? value > low : value >= low) && value <= high;
  }
  std::string describe() const;
};

/// A key as it was read.
struct Declaration {
  std::string path, allowed, help;
  std::string value;  ///< empty if absent
};

/// A number, or the text of a formula.
using NumberOrText = std::variant<double, std::string>;

template <class T>
using Choices = std::vector<std::pair<std::string, T>>;

template <class T>
bool has_choice(const Choices<T>& choices, const std::string& word) {
  return std::any_of(choices.begin(), choices.end(),
                     [&](const auto& choice) { return choice.first == word; });
}

/// A table of the input. Each reader throws InputError for a bad value, and for an absent one
/// that has no fallback. Copies share one record of what has been read.
class Section {
 public:
  /// The top level of an input.
  explicit Section(const Tree& input);

  Section table(const std::string& name) const;
  /// A single table is a list of one.
  std::vector<Section> tables(const Key& key) const;
  bool has(const std::string& name) const;
  bool is_empty() const;

  double real(const Key& key, Range range, std::optional<double> fallback = {}) const;
  std::optional<double> optional_real(const Key& key, Range range) const;
  std::int64_t integer(const Key& key, Range range,
                       std::optional<std::int64_t> fallback = {}) const;
  std::optional<std::int64_t> optional_integer(const Key& key, Range range) const;
  bool flag(const Key& key, bool fallback) const;
  std::optional<std::string> optional_text(const Key& key) const;
  /// Records the value that an optional key, which was just read, turns out to have.
  void fill_in(const Key& key, const std::string& text) const;

  /// A list; a single number is a list of one. Absent, it is empty.
  std::vector<double> reals(const Key& key, Range range) const;
  /// Up to `most` names that are safe in any file; a single name is a list of one. Absent, it is
  /// empty.
  std::vector<std::string> names(const Key& key, std::size_t most) const;
  /// A table with any names. Its words, whole numbers and flags are all given as text, and an
  /// entry with empty text is dropped. Absent, it is empty.
  std::map<std::string, std::string> texts(const Key& key) const;
  /// One whole number for each of one to three axes.
  std::vector<int> sizes(const Key& key, Range range) const;
  /// One coordinate for each dimension, or one for all. The rest are 0.
  std::array<double, 3> point(const Key& key, int dimensions,
                              std::optional<double> fallback = {}) const;
  /// Up to three components. Those missing are 0.
  std::array<double, 3> vector(const Key& key) const;

  /// These take formulas in place of numbers, and leave them to formula_of(). The first gives
  /// nothing for an absent key with no fallback. The others are as reals() and vector().
  std::optional<NumberOrText> number_or_formula(const Key& key, Range range, bool required,
                                                std::optional<double> fallback = {}) const;
  std::vector<NumberOrText> list_of_formulas(const Key& key, Range range) const;
  std::vector<NumberOrText> vector_of_formulas(const Key& key) const;

  /// The position among `words`, in any letter case.
  std::size_t word(const Key& key, const std::vector<std::string>& words,
                   const std::optional<std::string>& fallback) const;
  /// The positions of one or more words.
  std::vector<std::size_t> several_words(const Key& key, const std::vector<std::string>& words,
                                         const std::vector<std::string>& fallback) const;

  /// For each side of each dimension, the position among `words`.
  std::vector<std::size_t> word_by_side(const Key& key, int dimensions,
                                        const std::vector<std::string>& words,
                                        const std::string& fallback) const;

  template <class T>
  T choice(const Key& key, const Choices<T>& choices,
           const std::optional<std::string>& fallback = {}) const {
    std::vector<std::string> words;
    for (const auto& choice : choices) words.push_back(choice.first);
    return choices[word(key, words, fallback)].second;
  }

  /// Throws InputError for a key whose value does not fit with others.
  [[noreturn]] void refuse(const std::string& name, const std::string& why) const;

  /// Notes a value that is allowed, but can hardly be meant. A run warns of each.
  void doubt(const std::string& name, const std::string& why) const;
  const std::vector<std::string>& doubts() const;

  /// Throws InputError, with the nearest real key, if the input has a key that nobody read.
  void refuse_unknown_keys() const;

  /// The input with every default filled in. Reading it again gives the same run.
  const Tree& effective() const;
  const std::vector<Declaration>& declarations() const;

 private:
  struct Record;

  std::string path_of(const std::string& name) const;
  std::string remark_on(const std::string& name, const std::string& why) const;
  Section child(const Tree* given, const std::string& path, const std::string& pointer) const;
  const Tree* declare(const Key& key, const std::string& allowed, bool required) const;
  template <class T>
  T record(const Key& key, const T& value) const;
  [[noreturn]] void refuse_value(const Key& key) const;
  double number(const Key& key, const Tree& value, Range range, bool whole = false) const;
  std::vector<NumberOrText> formulas_in(const Key& key, const Tree& value, Range range) const;
  std::size_t position(const Key& key, const Tree& value,
                       const std::vector<std::string>& words) const;

  std::shared_ptr<Record> record_;
  const Tree* given_ = nullptr;  ///< null if the table is absent
  std::string path_;             ///< as users write it
  std::string pointer_;          ///< into the effective input
};

}  // namespace strata
