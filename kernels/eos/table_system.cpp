// The one place where the kernels are compiled for a tabulated equation of state.
#include "kernels/eos/systems.hpp"

#ifdef STRATA_SYSTEM_EULER_TABLE
#include <cstdio>

#include "kernels/make_system.hpp"
#endif

namespace strata {

#ifdef STRATA_SYSTEM_EULER_TABLE
namespace {

/// Empty if the value is on the axis.
std::string describe_excess(const char* name, double value, const BinaryAxis& axis) {
  if (value >= axis.low() && value <= axis.high()) return "";
  char text[200];
  std::snprintf(
      text, sizeof text,
      "the state is outside the table of eos.file: its %s is %.8g, and the table has %.8g "
      "to %.8g",
      name, value, axis.low(), axis.high());
  return text;
}

/// Keeps the table's numbers, and copies them to a GPU once Kokkos has started.
class TableSystem final : public CompiledSystem<TableEuler> {
 public:
  TableSystem(const TableEuler& equations, const SchemeOptions& options,
              std::shared_ptr<const PackedTable> table)
      : CompiledSystem<TableEuler>(equations, options), table_(std::move(table)) {
    copy_to_gpu_once();
  }

  const strata::SystemKernels& kernels() const override {
    copy_to_gpu_once();
    return CompiledSystem<TableEuler>::kernels();
  }

  std::string why_inadmissible(const CellValues& conserved) const override {
    const TableGas& gas = scheme().equations.gas;
    const auto w = to_primitive<double>(gas, load_values<double, kComponents>(conserved.data(), 1));
    if (gas.covers(w[kDensity], w[kInternalEnergy])) return "";
    const TableShape& shape = table_->shape;
    std::string of_density = describe_excess("density", w[kDensity], shape.density);
    if (!of_density.empty()) return of_density;
    return describe_excess(
        shape.has_offset ? "energy per mass, less the offset," : "energy per mass",
        gas.table_energy(w[kDensity], w[kInternalEnergy]), shape.energy);
  }

 private:
  void copy_to_gpu_once() const {
    if (kDeviceIsHost || on_gpu_ || !Kokkos::is_initialized()) return;
    on_gpu_ = std::make_shared<List<double>>(upload("strata::eos_table", table_->numbers));
    wait_for_device("strata::after_copying_eos_table");  // kernels on any instance may read it
    scheme().equations.gas.set_device_copy(on_gpu_->data());
    // A system may outlive Kokkos, but its device memory must not.
    Kokkos::push_finalize_hook([copy = std::weak_ptr<List<double>>(on_gpu_)] {
      if (const auto alive = copy.lock()) *alive = List<double>();
    });
  }

  std::shared_ptr<const PackedTable> table_;
  mutable std::shared_ptr<List<double>> on_gpu_;
};

}  // namespace
#endif

std::shared_ptr<const System> make_table_system(
    [[maybe_unused]] const Hydro& hydro,
    [[maybe_unused]] const std::shared_ptr<const PackedTable>& table,
    [[maybe_unused]] const std::vector<std::string>& tracers) {
#ifdef STRATA_SYSTEM_EULER_TABLE
  const double gamma = hydro.gas.gamma();
  const TableGas gas(table->shape, table->numbers.data(), table->is_ideal_gas(gamma) ? gamma : 0);
  return std::make_shared<TableSystem>(with_gas(hydro, gas), SchemeOptions{hydro.limiter, tracers},
                                       table);
#else
  return nullptr;
#endif
}

}  // namespace strata
