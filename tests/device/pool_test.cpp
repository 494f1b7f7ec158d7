// The pool from which regrids take their memory.
#include "kernels/pool.hpp"

#include <gtest/gtest.h>

#include "kernels/fields/field.hpp"

namespace strata {
namespace {

using Numbers = Kokkos::View<double*, DeviceMemory>;
constexpr std::size_t kLarge = Pool::kSmallBytes;  // rows, and so eight times the limit

TEST(Pool, AnArrayIsReusedOnlyOnceNothingRefersToIt) {
  Pool pool;
  auto first = pool.take<Numbers>("strata::test", 100);
  const double* memory = first.data();
  List<double> part = Kokkos::subview(first, std::pair(3, 7));
  first = {};
  const auto second = pool.take<Numbers>("strata::test", 100);
  EXPECT_NE(second.data(), memory);
  part = {};
  const std::size_t bytes = pool.bytes();
  EXPECT_EQ(pool.take<Numbers>("strata::test", 90).data(), memory);
  EXPECT_EQ(pool.bytes(), bytes);
}

TEST(Pool, FieldsKeepTheirCount) {
  Pool pool;
  pool.take<Field>("strata::test", 100, 6);
  EXPECT_EQ(field_count(pool.take<Field>("strata::test", 100, 5)), 5);
  EXPECT_EQ(field_count(pool.take<Field>("strata::test", 100, 7)), 7);
}

TEST(Pool, AnExactFitIsNeverLonger) {
  Pool pool;
  const double* memory = pool.take<Field>("strata::test", 136, 5, Pool::Fit::kExact).data();
  EXPECT_EQ(pool.take<Field>("strata::test", 72, 5, Pool::Fit::kExact).extent(0), 72U);
  EXPECT_EQ(pool.take<Field>("strata::test", 136, 5, Pool::Fit::kExact).data(), memory);
}

TEST(Pool, AStaticMeshTakesJustWhatItAsksFor) {
  Pool pool;
  const auto smaller = pool.take<Numbers>("strata::test", kLarge);
  EXPECT_EQ(pool.take<Numbers>("strata::test", kLarge + 1).extent(0), kLarge + 1);
}

TEST(Pool, ALevelThatGrowsAndShrinksSeldomAllocatesAndWastesLittle) {
  Pool pool;
  Numbers state;
  int allocations = 0;
  double rows = kLarge;
  for (int regrid = 0; regrid < 400; ++regrid) {
    rows *= regrid < 200 ? 1.01 : 0.99;
    const auto wanted = static_cast<std::size_t>(rows);
    // The old state lives until the new one has been filled.
    state = pool.take<Numbers>("strata::" + std::to_string(regrid), wanted);
    allocations += state.label() == "strata::" + std::to_string(regrid) ? 1 : 0;
    ASSERT_GE(state.extent(0), wanted);
    ASSERT_LE(state.extent(0), wanted + wanted / 4);
    ASSERT_LE(pool.bytes(), 4 * wanted * sizeof(double));
  }
  EXPECT_LT(allocations, 400 / 6);
  pool.release_idle();
  EXPECT_EQ(pool.bytes(), state.extent(0) * sizeof(double));
}

}  // namespace
}  // namespace strata
