// The point functions of the hybrid and tabulated equations of state.
#include <gtest/gtest.h>

#include "miniapp/eos/tabulate.hpp"
#include "tests/support/random.hpp"

namespace strata {
namespace {

double decades(Random& random, double low, double high) {
  return std::pow(10, random.real(low, high));
}

TEST(EosPower, AgreesWithTheLibrary) {
  Random random(1);
  for (int n = 0; n < 20000; ++n) {
    const double base = n % 2 == 0 ? decades(random, -50, 50) : random.real(0.5, 2);
    const double exponent = random.real(-5, 5);
    const double logarithm = std::log2(base);
    ASSERT_NEAR(binary_log(base), logarithm, 7e-16 * std::abs(logarithm)) << base;
    ASSERT_NEAR(binary_exp(logarithm) / std::exp2(logarithm), 1, 7e-16) << logarithm;
    ASSERT_NEAR(power(base, exponent) / std::pow(base, exponent), 1,
                4e-16 * (2 + std::abs(exponent * logarithm)));
  }
  EXPECT_EQ(power(0.25, -1.5), 8);
}

TEST(EosAxis, PlacesAValueExactlyAndAnyOtherAtAnEnd) {
  const BinaryAxis axis(0.8, 4.5, 4);  // 0.75, 0.875, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5
  EXPECT_EQ(axis.size(), 12);
  EXPECT_EQ(axis.low(), 0.75);
  EXPECT_EQ(axis.high(), 5);
  EXPECT_EQ(axis[7], 2.5);
  EXPECT_EQ(axis.place_of(2.625).interval, 7);
  EXPECT_EQ(axis.place_of(2.625).fraction, 0.25);
  for (const double low : {0.75, 0.0, -3.0, -HUGE_VAL, std::nan("")})
    EXPECT_EQ(axis.place_of(low).interval, 0) << low;
  for (const double high : {5.0, 1e300, HUGE_VAL})
    EXPECT_EQ(axis.place_of(high).interval, 10) << high;
}

TEST(EosHybrid, FollowsItsPolytropesAndIsContinuousAtNuclearDensity) {
  const HybridGas gas;
  EXPECT_NEAR(gas.cold_pressure(1e10) / (4.934e14 * 1e13), 1, 1e-13);
  EXPECT_NEAR(gas.cold_pressure(8e14) / gas.cold_pressure(2e14), 32, 1e-12);
  EXPECT_NEAR(gas.cold_energy(2e14 * (1 + 1e-12)) / gas.cold_energy(2e14), 1, 1e-11);
}

// Along an adiabat, the energy per volume changes by (energy + pressure) d(rho) / rho.
TEST(EosHybrid, ItsBulkModulusIsThatOfAnAdiabat) {
  const HybridGas gas;
  Random random(2);
  for (int n = 0; n < 1000; ++n) {
    const double density = n % 2 == 0 ? decades(random, 2, 14) : random.real(3e14, 1e15);
    const double energy = gas.cold_energy(density) * random.real(1.01, 3);
    const Response<double> here = gas.response(density, energy);
    const auto squeezed = [&](double by) {
      return gas.response(density * (1 + by), energy + by * (energy + here.pressure)).pressure;
    };
    ASSERT_NEAR((squeezed(1e-5) - squeezed(-1e-5)) / 2e-5 / here.bulk_modulus, 1, 1e-8);
  }
}

class EosHybridTable : public testing::Test {
 protected:
  const HybridGas hybrid{};
  const PackedTable packed = check_and_pack(tabulate(hybrid_recipe(hybrid)));
  const TableGas table{packed.shape, packed.numbers.data()};
  Random random{3};
};

TEST_F(EosHybridTable, MatchesTheFormulasColdOrHot) {
  for (int n = 0; n < 20000; ++n) {
    const double density = decades(random, 2, 15);
    if (std::abs(density / 2e14 - 1) < 0.04) continue;  // the table rounds this corner
    const double energy = hybrid.cold_energy(density) * (n % 2 == 0 ? 1 : random.real(-2, 5));
    ASSERT_TRUE(table.covers(density, energy));
    const Response<double> exact = hybrid.response(density, energy);
    ASSERT_NEAR(table.response(density, energy).pressure / exact.pressure, 1, 5e-4);
    ASSERT_NEAR(table.response(density, energy).bulk_modulus / exact.bulk_modulus, 1, 5e-4);
  }
}

TEST_F(EosHybridTable, BothGiveTheColdEnergyForTheColdPressureAndInvertAnyOther) {
  for (int n = 0; n < 1000; ++n) {
    const double density = decades(random, 2, 14);
    const double cold = hybrid.cold_pressure(density);
    ASSERT_EQ(hybrid.internal_energy(density, cold), hybrid.cold_energy(density));
    ASSERT_NEAR(table.internal_energy(density, cold) / hybrid.cold_energy(density), 1, 1e-4);
    const double hot = cold * decades(random, 0.01, 4);
    ASSERT_NEAR(hybrid.response(density, hybrid.internal_energy(density, hot)).pressure / hot, 1,
                1e-14);
    ASSERT_NEAR(table.response(density, table.internal_energy(density, hot)).pressure / hot, 1,
                1e-14);
  }
}

TEST_F(EosHybridTable, BothGiveLanesTheBitsOfScalarsEvenBesideGarbage) {
  const double garbage[] = {std::nan(""), -1, 0, HUGE_VAL, -HUGE_VAL, 1e-320, 1e300};
  const auto draw = [&](double low, double high) {
    return from_lanes<Lanes>([&](int /*lane*/) {
      return random.integer(0, 3) == 0 ? garbage[random.integer(0, 6)] : decades(random, low, high);
    });
  };
  const auto compare = [](const auto& gas, Lanes density, Lanes energy) {
    const Response<Lanes> all = gas.response(density, energy);
    for (int n = 0; n < kLanes; ++n) {
      const Response<double> one = gas.response(lane(density, n), lane(energy, n));
      if (std::isnan(one.pressure)) continue;
      EXPECT_EQ(lane(all.pressure, n), one.pressure);
      EXPECT_EQ(lane(all.bulk_modulus, n), one.bulk_modulus);
    }
  };
  for (int n = 0; n < 1000; ++n) {
    compare(hybrid, draw(2, 15), draw(20, 36));
    compare(table, draw(2, 15), draw(20, 36));
  }
  EXPECT_FALSE(hybrid.covers(1e10, std::nan("")));
  EXPECT_FALSE(table.covers(1e10, std::nan("")));
}

TEST(EosTable, WorksOutTheSoundSpeedFromThePressureAndTheOffset) {
  const HybridGas hybrid;
  TableRecipe recipe = hybrid_recipe(hybrid);
  recipe.density = {1e8, 1e12, 32};
  recipe.sound_speed = {};
  const PackedTable packed = check_and_pack(tabulate(recipe));
  const TableGas table(packed.shape, packed.numbers.data());
  for (const double heat : {1.0, 1.5, 100.0}) {
    const double energy = heat * hybrid.cold_energy(1e10);
    EXPECT_NEAR(
        table.response(1e10, energy).bulk_modulus / hybrid.response(1e10, energy).bulk_modulus, 1,
        1e-3);
  }
}

}  // namespace
}  // namespace strata
