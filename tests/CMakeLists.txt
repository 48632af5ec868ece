find_library(cunit_LIBRARY cunit REQUIRED)
set(RKFIND_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH "Public test files, if present")

# Files not named test_*.c are helpers that any test may use.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/tests/(fuzz|package|data)/")
set(helpers ${sources})
list(FILTER helpers EXCLUDE REGEX "/test_[^/]*$")
list(FILTER sources INCLUDE REGEX "/test_[^/]*$")

add_library(rkfind_testing STATIC ${helpers})
target_include_directories(rkfind_testing PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(rkfind_testing PUBLIC rkfind_internal ${cunit_LIBRARY})
target_compile_definitions(rkfind_testing PUBLIC RK_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                 RK_SHARED_DIR="${RKFIND_SHARED_DIR}")

# tests/search/test_kernels.c becomes the test search_kernels.
function(rkfind_test_name out file)
  file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR} ${file})
  string(REGEX REPLACE "/test_(.*)\\.[a-z]+$" "_\\1" name ${name})
  string(REPLACE "/" "_" name ${name})
  set(${out} ${name} PARENT_SCOPE)
endfunction()

foreach(source IN LISTS sources)
  rkfind_test_name(name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE rkfind_testing)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900)
endforeach()

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS test_*.sh test_*.py)
foreach(script IN LISTS scripts)
  rkfind_test_name(name ${script})
  if(script MATCHES "\\.py$")
    add_test(NAME ${name} COMMAND python3 -B ${script})
  else()
    add_test(NAME ${name} COMMAND bash ${script})
  endif()
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900 ENVIRONMENT
    "PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support;RK_BIN=${CMAKE_BINARY_DIR}/bin;RK_SOURCE_DIR=${PROJECT_SOURCE_DIR};RK_SHARED_DIR=${RKFIND_SHARED_DIR}")
endforeach()

set_property(TEST package_install APPEND PROPERTY ENVIRONMENT
             "RK_BUILD_DIR=${CMAKE_BINARY_DIR}" "RK_SANITIZE=${RKFIND_SANITIZE}")
# For the linter: the test builds this program itself, against what is installed.
add_library(package_tour OBJECT package/consumer/tour.c)
target_include_directories(package_tour PRIVATE ${PROJECT_SOURCE_DIR}/include)
# Likewise the benchmarks.
file(GLOB_RECURSE drivers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/bench/*.c)
add_library(bench_drivers OBJECT EXCLUDE_FROM_ALL ${drivers})
target_link_libraries(bench_drivers PRIVATE rkfind_testing)

add_subdirectory(fuzz)
