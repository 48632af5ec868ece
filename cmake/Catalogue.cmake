# Embeds schemes/*.rk in the library, so that they are found by name wherever it is installed.
# Included, this file adds the build rule; the rule runs it again as a script.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  file(GLOB scheme_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/schemes/*.rk)
  set(catalogue_source ${PROJECT_BINARY_DIR}/generated/bundled_schemes.c)
  # The names are on the command line, so that removing a file also runs the rule.
  string(JOIN "|" scheme_list ${scheme_files})
  add_custom_command(OUTPUT ${catalogue_source}
    COMMAND ${CMAKE_COMMAND} -DFILES=${scheme_list} -DOUTPUT=${catalogue_source}
            -P ${CMAKE_CURRENT_LIST_FILE}
    DEPENDS ${scheme_files} ${CMAKE_CURRENT_LIST_FILE}
    COMMENT "Embedding the bundled schemes" VERBATIM)
  target_sources(rkfind_objects PRIVATE ${catalogue_source})
  return()
endif()

string(REPLACE "|" ";" files "${FILES}")
list(TRANSFORM files REPLACE "\\.rk$" "")
list(SORT files COMPARE NATURAL)
list(LENGTH files count)
set(arrays "")
set(table "")
foreach(file IN LISTS files)
  get_filename_component(name "${file}" NAME)
  string(MAKE_C_IDENTIFIER "scheme_${name}" array)
  file(READ "${file}.rk" hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND arrays "static const unsigned char ${array}[] = {${bytes}};\n")
  string(APPEND table "    {\"${name}\", ${array}, sizeof ${array}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"formats/catalogue.h\"\n\n${arrays}\n"
     "const rk_bundled_scheme rk_bundled_schemes[] = {\n${table}};\n"
     "const int rk_bundled_count = ${count};\n")
