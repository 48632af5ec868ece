# The rest of what is installed, and the Debian package.
install(TARGETS ${rkfind_commands})
install(DIRECTORY schemes specs DESTINATION ${CMAKE_INSTALL_DATADIR}/rkfind)
install(DIRECTORY docs examples TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "^${PROJECT_SOURCE_DIR}/build[^/]*/")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The rkfind maintainers" CACHE STRING "The package's maintainer")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(control ${PROJECT_BINARY_DIR}/generated/debian)
file(WRITE ${control}/triggers "activate-noawait ldconfig\n")
file(WRITE ${control}/shlibs "librkfind ${PROJECT_VERSION_MAJOR} rkfind (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${control}/triggers ${control}/shlibs)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
"Finds Runge-Kutta schemes by constraint programming, verifies and exports
published ones, and runs them in a validated ODE integrator. The package has
the commands, the shared and static C libraries, and the headers.")
# For linking the static library.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libflint-dev, libmpfi-dev, libglpk-dev, libjansson-dev")

set(rkfind_mpi_file "")
if(TARGET rkfind_mpi)
  set(rkfind_mpi_file ${PROJECT_BINARY_DIR}/bin/${module_from_programs}/mpi.so)
endif()
set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_BINARY_DIR}/generated/debian.cmake)
configure_file(cmake/templates/debian.cmake.in ${CPACK_PROJECT_CONFIG_FILE} @ONLY)
include(CPack)
