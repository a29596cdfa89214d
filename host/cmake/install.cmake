# What cmake --install and CPack put in place.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(packaging ${CMAKE_CURRENT_LIST_DIR})
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/kilndem)

install(TARGETS kilndem_command)
install(TARGETS kilndem EXPORT kilndem INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/kilndem.h TYPE INCLUDE)
install(EXPORT kilndem NAMESPACE kilndem:: FILE kilndemConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(kilndemConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/kilndemConfigVersion.cmake DESTINATION ${package_folder})

# The pkg-config file finds the prefix from its own place, so the installation can be moved.
file(RELATIVE_PATH to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${packaging}/kilndem.pc.in kilndem.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/kilndem.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

add_custom_command(OUTPUT case.schema.json COMMAND kilndem_command schema > case.schema.json DEPENDS kilndem_command)
add_custom_target(schema ALL DEPENDS case.schema.json)
install(FILES ${PROJECT_BINARY_DIR}/case.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/kilndem)
install(DIRECTORY cases DESTINATION ${CMAKE_INSTALL_DATADIR}/kilndem)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN kilndem.1 EXCLUDE)
install(FILES docs/kilndem.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES host/cli/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME kilndem)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The kilndem project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "pocl-opencl-icd | opencl-icd")
include(CPack)
