# The installed libraries, which export only what is marked RK_API, and the files that find them.
include(CheckLinkerFlag)
include(CMakePackageConfigHelpers)

add_library(rkfind_shared SHARED $<TARGET_OBJECTS:rkfind_objects>)
target_link_libraries(rkfind_shared PRIVATE ${rkfind_dependencies})
set_target_properties(rkfind_shared PROPERTIES EXPORT_NAME rkfind VERSION ${PROJECT_VERSION}
                                               SOVERSION ${PROJECT_VERSION_MAJOR})

# Without this list, gold would export symbols of its own as well.
set(exports ${PROJECT_BINARY_DIR}/generated/exports.map)
file(WRITE ${exports} "{ global: rk_*; local: *; };\n")
check_linker_flag(C LINKER:--version-script=${exports} RKFIND_HAS_VERSION_SCRIPT)
if(RKFIND_HAS_VERSION_SCRIPT)
  target_link_options(rkfind_shared PRIVATE LINKER:--version-script=${exports})
endif()

# What a program that takes the archive must link too, as flags that any compiler reads.
set(link_directories "")
set(link_names "")
foreach(library IN LISTS rkfind_dependencies)
  if(IS_ABSOLUTE ${library})
    get_filename_component(directory ${library} DIRECTORY)
    get_filename_component(name ${library} NAME_WE)
    string(REGEX REPLACE "^lib" "" name ${name})
    list(APPEND link_names -l${name})
    if(NOT directory IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
      list(APPEND link_directories -L${directory})
      if(CMAKE_INSTALL_RPATH_USE_LINK_PATH)
        list(APPEND link_directories -Wl,-rpath,${directory})
      endif()
    endif()
  endif()
endforeach()
set(static_flags ${link_directories} ${link_names} -lm ${CMAKE_THREAD_LIBS_INIT})
list(REMOVE_DUPLICATES static_flags)

# Hidden symbols are still global within an archive. So the objects are linked into one, in which
# those can be made local. The tools for that are tried first.
set(libraries rkfind_shared)
set(packages rkfind)
set(probe ${PROJECT_BINARY_DIR}/generated/probe)
file(WRITE ${probe}.c "int probe = 1;\n")
execute_process(COMMAND sh -c [["$1" -c "$0.c" -o "$0.o" && "$2" -r "$0.o" -o "$0.all" && "$3" --localize-hidden "$0.all"]]
                        ${probe} ${CMAKE_C_COMPILER} "${CMAKE_LINKER}" "${CMAKE_OBJCOPY}"
                RESULT_VARIABLE probe_failed OUTPUT_QUIET ERROR_QUIET)
if(probe_failed)
  message(WARNING "The static library is left out. It needs a linker that takes -r (CMAKE_LINKER is "
    "'${CMAKE_LINKER}'), and an objcopy that takes --localize-hidden (CMAKE_OBJCOPY is '${CMAKE_OBJCOPY}').")
else()
  set(whole_object ${PROJECT_BINARY_DIR}/rkfind${CMAKE_C_OUTPUT_EXTENSION})
  add_custom_command(OUTPUT ${whole_object}
    COMMAND ${CMAKE_LINKER} -r $<TARGET_OBJECTS:rkfind_objects> -o ${whole_object}
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden ${whole_object}
    DEPENDS rkfind_internal COMMENT "Linking the library into one object"
    COMMAND_EXPAND_LISTS VERBATIM)
  add_library(rkfind_static STATIC ${whole_object})
  set_target_properties(rkfind_static PROPERTIES EXPORT_NAME static LINKER_LANGUAGE C)
  target_link_libraries(rkfind_static INTERFACE ${static_flags})
  list(APPEND libraries rkfind_static)
  list(APPEND packages rkfind-static)
endif()

set_target_properties(${libraries} PROPERTIES OUTPUT_NAME rkfind
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
install(TARGETS ${libraries} EXPORT rkfind
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/rkfind TYPE INCLUDE FILES_MATCHING PATTERN *.h)

set(config_directory ${CMAKE_INSTALL_LIBDIR}/cmake/rkfind)
set(version_file ${PROJECT_BINARY_DIR}/generated/rkfind-config-version.cmake)
write_basic_package_version_file(${version_file} COMPATIBILITY AnyNewerVersion)
install(EXPORT rkfind NAMESPACE rkfind:: FILE rkfind-config.cmake DESTINATION ${config_directory})
install(FILES ${version_file} DESTINATION ${config_directory})

# Paths are relative to the file, so that the prefix can be chosen, or moved, after configuring.
file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN static_flags " " static_flags)
foreach(name IN LISTS packages)
  configure_file(cmake/templates/${name}.pc.in generated/${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/generated/${name}.pc
          DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()
