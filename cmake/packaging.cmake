# Installation, the CMake package and the .deb.
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(share "${PROJECT_BINARY_DIR}/share")
file(MAKE_DIRECTORY "${share}")
add_custom_command(TARGET vasco_cli POST_BUILD WORKING_DIRECTORY "${share}"
  COMMAND vasco_cli manual > vasco.1
  COMMAND vasco_cli completions bash > vasco
  COMMAND vasco_cli completions zsh > _vasco
  COMMAND vasco_cli completions fish > vasco.fish)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/vasco")
install(TARGETS vasco_installed)
install(TARGETS vasco EXPORT vasco_targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/vasco TYPE INCLUDE)
install(EXPORT vasco_targets NAMESPACE vasco:: FILE vascoTargets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(vascoConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/vascoConfig.cmake cmake/FindGMP.cmake cmake/FindCaDiCaL.cmake
  "${PROJECT_BINARY_DIR}/vascoConfigVersion.cmake"
  DESTINATION ${package_folder})
install(FILES "${share}/vasco.1" DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES "${share}/vasco" DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES "${share}/_vasco" DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(FILES "${share}/vasco.fish" DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
install(FILES README.md LICENSE TYPE DOC)
# CaDiCaL is part of the command, and its licence asks for its notice.
install(FILES /usr/share/doc/libcadical-dev/copyright TYPE DOC RENAME LICENSE.CaDiCaL OPTIONAL)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The vasco authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libgmp-dev, libcadical-dev, libexpat1-dev, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS graphviz)
set(CPACK_PACKAGE_DESCRIPTION "A solver and a C++ library that decide reachability exactly, with a proof for each answer.")
include(CPack)
