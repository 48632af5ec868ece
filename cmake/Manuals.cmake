# Man pages and shell completion, made from each command's --help so that they cannot drift from it.
if(CMAKE_CROSSCOMPILING)
  return()
endif()

file(GLOB generators CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cmake/manual/*)
set(manuals "")
# Under /usr, Debian's zsh looks in a folder of its own. The prefix is known only when installing.
install(CODE [[
  set(zsh_folder site-functions)
  if(CMAKE_INSTALL_PREFIX MATCHES "/usr$" AND EXISTS /etc/debian_version)
    set(zsh_folder vendor-completions)
  endif()]])
foreach(command IN LISTS rkfind_commands)
  set(man ${PROJECT_BINARY_DIR}/share/man1/${command}.1)
  set(bash ${PROJECT_BINARY_DIR}/share/bash/${command})
  set(zsh ${PROJECT_BINARY_DIR}/share/zsh/_${command})
  add_custom_command(OUTPUT ${man} ${bash} ${zsh}
    COMMAND sh ${PROJECT_SOURCE_DIR}/cmake/manual/generate.sh $<TARGET_FILE:${command}>
            ${PROJECT_BINARY_DIR}/share "${rkfind_commands}"
    DEPENDS ${command} rkexport ${generators}
    COMMENT "Writing the man page and completion of ${command}" VERBATIM)
  list(APPEND manuals ${man} ${bash} ${zsh})
  install(FILES ${man} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${bash} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(FILES ${zsh} DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/\${zsh_folder}")
endforeach()
add_custom_target(rkfind_manuals ALL DEPENDS ${manuals})
