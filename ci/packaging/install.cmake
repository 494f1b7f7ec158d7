# What `cmake --install` and CPack deliver.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(STRATA_BUNDLED_KOKKOS "" CACHE PATH "The prefix of a Kokkos to install along with Strata")
set(strata_data "${CMAKE_INSTALL_DATADIR}/strata")
set(strata_package "${CMAKE_INSTALL_LIBDIR}/cmake/Strata")

install(TARGETS strata)
install(TARGETS strata_slow_network LIBRARY DESTINATION "${CMAKE_INSTALL_LIBDIR}/strata" OPTIONAL)
install(DIRECTORY miniapp/cases miniapp/machines miniapp/example miniapp/example_system DESTINATION "${strata_data}")
install(FILES README.md CONTRIBUTING.md LICENSE CITATION.cff DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/strata")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/strata")

# The Python tools find their packages relative to themselves, so the prefix may be moved.
install(DIRECTORY perf/strata_perf miniapp/plotting miniapp/strata_snapshots
  DESTINATION "${strata_data}/python" PATTERN __pycache__ EXCLUDE)
install(FILES miniapp/pyproject.toml DESTINATION "${strata_data}/python")
file(RELATIVE_PATH packages "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/strata/python")
set(strata_interpreter "/usr/bin/env ${STRATA_PYTHON}")
if(IS_ABSOLUTE "${STRATA_PYTHON}")
  set(strata_interpreter "${STRATA_PYTHON}")
endif()
set(tools strata-perf strata-plot)
set(modules strata_perf plotting)
foreach(tool module IN ZIP_LISTS tools modules)
  configure_file(ci/packaging/launcher.py.in "packaging/${tool}" @ONLY)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/packaging/${tool}" TYPE BIN)
endforeach()

# Only the headers that an outside problem or system needs are installed: these, and all that they include.
set(headers miniapp/program.hpp kernels/make_system.hpp kernels/tagging.hpp
  kernels/mhd/mhd.hpp kernels/sides/own_side.hpp kernels/sources/own_source.hpp)
while(headers)
  list(POP_FRONT headers header)
  list(APPEND installed_headers ${header})
  get_filename_component(folder ${header} DIRECTORY)
  install(FILES ${header} DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/strata/${folder}")
  file(STRINGS ${header} included REGEX "^#include \"")
  list(TRANSFORM included REPLACE "^#include \"(.*)\".*" "\\1")
  list(APPEND headers ${included})
  list(REMOVE_ITEM headers ${installed_headers})
  list(REMOVE_DUPLICATES headers)
endwhile()

# A header that an earlier release installed, and that has since moved, leaves one at its old path.
function(strata_forward_to new_header)
  foreach(header IN LISTS ARGN)
    set(stand_in "${PROJECT_BINARY_DIR}/packaging/include/${header}")
    file(CONFIGURE OUTPUT "${stand_in}" CONTENT
      "// The path under which an earlier release installed this.\n#include \"${new_header}\"\n")
    get_filename_component(folder ${header} DIRECTORY)
    install(FILES "${stand_in}" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/strata/${folder}")
  endforeach()
endfunction()
strata_forward_to(kernels/released/host.hpp
  kernels/criterion.hpp kernels/exact_sum.hpp kernels/physics/hydro.hpp kernels/physics/ideal_gas.hpp
  kernels/physics/indicators.hpp kernels/physics/limiter.hpp kernels/physics/real.hpp
  kernels/physics/riemann.hpp kernels/physics/state.hpp)
strata_forward_to(kernels/released/device.hpp kernels/field.hpp)
strata_forward_to(kernels/totals/device_sums.hpp kernels/totals/worker_sums.hpp)
strata_forward_to(miniapp/problems/problem.hpp
  miniapp/check.hpp miniapp/diagnostics.hpp miniapp/settings.hpp src/evolve/adaptation.hpp
  src/evolve/evolution.hpp src/evolve/leaves.hpp src/evolve/step_control.hpp)

foreach(library physics kernels core app)
  set_target_properties(strata_${library} PROPERTIES EXPORT_NAME ${library})
  install(TARGETS strata_${library} EXPORT strata ARCHIVE DESTINATION "${CMAKE_INSTALL_LIBDIR}/strata"
    INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/strata")
endforeach()
install(EXPORT strata NAMESPACE Strata:: FILE StrataTargets.cmake DESTINATION "${strata_package}")

set(kokkos_hint "${Kokkos_DIR}")
if(STRATA_BUNDLED_KOKKOS)
  install(DIRECTORY "${STRATA_BUNDLED_KOKKOS}/" DESTINATION "${CMAKE_INSTALL_LIBDIR}/strata/kokkos"
    USE_SOURCE_PERMISSIONS PATTERN complete EXCLUDE)
  set(kokkos_hint "\${CMAKE_CURRENT_LIST_DIR}/../../strata/kokkos")
endif()
configure_file(ci/packaging/StrataConfig.cmake.in packaging/StrataConfig.cmake @ONLY)
write_basic_package_version_file(packaging/StrataConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/packaging/StrataConfig.cmake"
  "${PROJECT_BINARY_DIR}/packaging/StrataConfigVersion.cmake" DESTINATION "${strata_package}")

set(CPACK_GENERATOR TGZ)
set(CPACK_PACKAGE_NAME strata)
set(CPACK_PACKAGE_CONTACT "The Strata developers")
set(CPACK_PACKAGE_VENDOR "The Strata developers")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_PACKAGE_DESCRIPTION "A mini-app for scaling studies, back-end comparisons and regression checks.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(mpi openmpi)
set(mpi_launcher openmpi-bin)
if(MPI_EXECUTABLE_SUFFIX STREQUAL ".mpich")
  set(mpi mpich)
  set(mpi_launcher mpich)
endif()
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${mpi_launcher}, python3")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-matplotlib, python3-h5py")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "g++, cmake, lib${mpi}-dev, libhdf5-${mpi}-dev, libfmt-dev, \
libtomlplusplus-dev, libcli11-dev, libmuparser-dev, nlohmann-json3-dev")
include(CPack)
