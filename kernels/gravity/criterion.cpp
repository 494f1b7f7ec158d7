#include "kernels/gravity/criterion.hpp"

#include <algorithm>

#include "kernels/system_kernels.hpp"

namespace strata {
namespace {

void tag_by_density(double threshold, const TagJob& job) {
  launch(
      "strata::gravity::tag_by_density", job.spans, KOKKOS_LAMBDA(int cell, const Span&) {
        job.tags(cell) = job.tag_for(job.conserved(cell, 0) / threshold);
      });
}

}  // namespace

Criterion density_criterion(double density, double width, double ratio) {
  return Criterion::launching([=](const TagJob& job) {
    double threshold = density;
    for (long l = std::lround(std::log2(width / job.middle.width[0])); l > 0; --l)
      threshold *= ratio;
    tag_by_density(threshold, job);
  });
}

Criterion jeans_criterion(double constant, double cells) {
  return Criterion::launching([=](const TagJob& job) {
    FieldIndicator indicator{FieldIndicator::kJeans, 0, 0, {}};
    const double longest = *std::max_element(job.middle.width, job.middle.width + 3);
    indicator.jeans_factor = cells * longest * std::sqrt(constant / M_PI);
    job.system->kernels().tag(indicator, job);
  });
}

}  // namespace strata
