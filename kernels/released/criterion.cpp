#include "kernels/released/device.hpp"

namespace strata {

Criterion::Launch Criterion::from_task_function(std::function<void(const TagTask&)> launch) {
  if (!launch) return {};
  return [launch = std::move(launch)](const TagJob& job) { launch(TagTask(job)); };
}

void Criterion::operator()(const TagTask& task) const { launch_(task.job()); }

}  // namespace strata
