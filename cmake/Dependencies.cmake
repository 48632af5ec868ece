find_package(OpenMP REQUIRED COMPONENTS C)

set(rkfind_dependencies OpenMP::OpenMP_C)
foreach(pair IN ITEMS flint:flint/flint.h mpfi:mpfi.h mpfr:mpfr.h glpk:glpk.h gmp:gmp.h
                      jansson:jansson.h)
  string(REPLACE ":" ";" pair ${pair})
  list(GET pair 0 name)
  list(GET pair 1 header)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  find_path(${name}_INCLUDE_DIR ${header} REQUIRED)
  include_directories(SYSTEM ${${name}_INCLUDE_DIR})
  list(APPEND rkfind_dependencies ${${name}_LIBRARY})
endforeach()
list(APPEND rkfind_dependencies m)
