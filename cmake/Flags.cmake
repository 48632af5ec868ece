add_compile_definitions(_XOPEN_SOURCE=700 __STDC_WANT_IEC_60559_BFP_EXT__)

# The rounding argument in src/interval/interval.h needs each operation rounded once, as written.
add_compile_options(-ffp-contract=off -fno-fast-math -fno-math-errno -Wall -Wextra
                    -Werror=implicit-function-declaration)
include(CheckLinkerFlag)
check_linker_flag(C LINKER:--as-needed RKFIND_HAS_AS_NEEDED)
if(RKFIND_HAS_AS_NEEDED)
  add_link_options(LINKER:--as-needed)
endif()

set(rkfind_strict_warnings
    -Wpedantic -Wconversion -Wno-sign-conversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
    -Wold-style-definition -Wcast-qual -Wwrite-strings -Wdouble-promotion -Wformat=2 -Wvla)
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  # GCC 11 and 12 raise these falsely on FLINT's types, which are arrays of one element.
  add_compile_options(-Wno-stringop-overflow -Wno-stringop-overread)
endif()
if(RKFIND_WERROR)
  add_compile_options(-Werror)
endif()
if(RKFIND_SANITIZE)
  add_compile_options(-fsanitize=${RKFIND_SANITIZE} -fno-sanitize-recover=all -g)
  add_link_options(-fsanitize=${RKFIND_SANITIZE})
endif()

# A file named *_avx2.c or *_avx512.c is compiled for that instruction set, and is entered only
# after rk_isa_supported() says so.
function(rkfind_set_instruction_sets)
  if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    return()
  endif()
  foreach(source IN LISTS ARGN)
    if(source MATCHES "_avx2\\.c$")
      set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
    elseif(source MATCHES "_avx512\\.c$")
      set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS "-mavx512f;-mfma")
    endif()
  endforeach()
endfunction()
