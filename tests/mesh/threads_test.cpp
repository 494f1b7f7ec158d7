// Work that the host's threads share. CTest runs these on one thread, and again on five.
#include <gtest/gtest.h>

#include <atomic>
#include <stdexcept>

#include "src/mesh/buffering.hpp"
#include "src/mesh/slabs.hpp"
#include "src/mesh/submeshes.hpp"
#include "src/parallel/runtime.hpp"
#include "tests/support/random.hpp"

namespace strata {
namespace {

constexpr TaskSize kPlenty{1000, 1};

TEST(HostThreads, EachTaskRunsOnceEvenWithinAnother) {
  std::array<std::atomic<int>, 35> runs{};
  for_each_task("strata::test", 7, kPlenty, [&](int outer) {
    for_each_task("strata::test", 5, kPlenty, [&](int inner) { ++runs[5 * outer + inner]; });
  });
  for (const std::atomic<int>& count : runs) EXPECT_EQ(count, 1);
}

TEST(HostThreads, ATasksExceptionReachesTheCallerAndLeavesTheThreadsFree) {
  const auto fail_once = [](int n) {
    if (n == 5) throw std::length_error("too long");
  };
  EXPECT_THROW(for_each_task("strata::test", 9, kPlenty, fail_once), std::length_error);
  EXPECT_EQ(kPlenty.tasks(), thread_count());
  EXPECT_EQ((TaskSize{19, 10}.tasks()), 1);
}

/// Within a task, the algebra takes each set whole.
template <class Operation>
void expect_same_as_unshared(const Operation& operation) {
  std::array<CellSet, 2> unshared;
  for_each_task("strata::test", 2, kPlenty, [&](int n) { unshared[n] = operation(); });
  EXPECT_FALSE(unshared[0].empty());
  EXPECT_EQ(operation(), unshared[0]);
}

TEST(HostThreads, SlabsGiveWhatWholeSetsDo) {
  for (unsigned seed = 0; seed < 9; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int dimensions = 1 + static_cast<int>(seed % 3);
    const int reach = std::array{9000, 70, 17}[dimensions - 1];
    Domain domain{dimensions, {1, 1, 1}, {}, {}, {}};
    Box region = domain.box();
    for (int axis = 0; axis < dimensions; ++axis) {
      region.lower[axis] = -reach;
      region.upper[axis] = domain.cells[axis] = reach;
    }
    const CellSet a = random.cells(region, 1200, 3);
    const CellSet b = random.cells(region, 1300, 3);
    ASSERT_GE(a.runs().size(), 5 * kLeastRunsToMerge);
    const Cell step{2, dimensions > 1 ? -3 : 0, dimensions > 2 ? 1 : 0};
    expect_same_as_unshared([&] { return a.united(b, step); });
    expect_same_as_unshared([&] { return a.intersected(b, step); });
    expect_same_as_unshared([&] { return b.intersected(a, step); });
    expect_same_as_unshared([&] { return a - b; });
    expect_same_as_unshared([&] { return a.grown(dimensions); });
    expect_same_as_unshared([&] { return a.coarsened(); });
    expect_same_as_unshared([&] { return stencil_of(a, dimensions); });
    expect_same_as_unshared([&] { return nesting_of(a, domain); });
    expect_same_as_unshared([&] { return buffer_tags(domain, 0, {a}, {3, 1}).front(); });
  }
}

}  // namespace
}  // namespace strata
