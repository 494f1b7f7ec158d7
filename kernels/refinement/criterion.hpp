// A rule for tagging cells, as the rest of the program holds it. It needs no device compiler.
#pragma once

#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

namespace strata {

struct TagJob;
struct TagTask;

/// Launches the kernel that tags a level's cells. tagging.hpp makes one from any indicator.
class Criterion {
 public:
  using Launch = std::function<void(const TagJob&)>;

  Criterion(std::nullptr_t = nullptr) {}
  static Criterion launching(Launch launch) {
    Criterion criterion;
    criterion.launch_ = std::move(launch);
    return criterion;
  }

  explicit operator bool() const { return static_cast<bool>(launch_); }
  void operator()(const TagJob& job) const { launch_(job); }

  // Its released form is a function of a TagTask, which is a job for the built-in gas.
  template <class Function,
            class = std::enable_if_t<std::is_invocable_v<Function&, const TagTask&>>>
  Criterion(Function launch) : launch_(from_task_function(std::move(launch))) {}
  void operator()(const TagTask& task) const;
  bool operator==(std::nullptr_t) const { return !launch_; }
  bool operator!=(std::nullptr_t) const { return static_cast<bool>(launch_); }

 private:
  static Launch from_task_function(std::function<void(const TagTask&)> launch);

  Launch launch_;
};

/// One of the built-in indicators of indicators.hpp, and what it looks at.
struct FieldIndicator {
  enum Kind { kJump, kLohner, kJeans };

  Kind kind;
  double filter;             ///< of kLohner
  int own_fields;            ///< as bits, among the equations' primitives
  std::vector<int> tracers;  ///< counted from the first tracer
  double curvature = 0;      ///< of kJump
  double jeans_factor = 0;   ///< of kJeans
};

Criterion field_criterion(const FieldIndicator& indicator);

}  // namespace strata
