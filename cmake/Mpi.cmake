# MPI lives in a module that rkfind loads only under a launcher.
set(rkfind_module_directory ${CMAKE_INSTALL_LIBDIR}/rkfind)
file(RELATIVE_PATH module_from_programs ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBDIR}/rkfind)
target_compile_definitions(rkfind_cli PRIVATE RK_MPI_MODULE="${module_from_programs}/mpi.so")
target_link_libraries(rkfind_cli PRIVATE ${CMAKE_DL_LIBS})

option(RKFIND_MPI "Build the MPI module, where MPI is found" ON)
if(RKFIND_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(RKFIND_MPI AND MPI_C_FOUND)
  add_library(rkfind_mpi MODULE src/cli/mpi/transport.c)
  target_include_directories(rkfind_mpi PRIVATE include)
  target_compile_options(rkfind_mpi PRIVATE ${rkfind_strict_warnings})
  target_link_libraries(rkfind_mpi PRIVATE MPI::MPI_C)
  set_target_properties(rkfind_mpi PROPERTIES PREFIX "" OUTPUT_NAME mpi
                        LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin/${module_from_programs})
  add_dependencies(rkfind rkfind_mpi)
  install(TARGETS rkfind_mpi DESTINATION ${rkfind_module_directory})
endif()
