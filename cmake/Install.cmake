include(CMakePackageConfigHelpers)

set(data_dir ${CMAKE_INSTALL_DATADIR}/thermolb)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/thermolb)

# All that must be built before an install. To the build tool, the name "thermolb" is the program's file.
add_custom_target(thermolb_installable DEPENDS thermolb_program thermolb)

install(TARGETS thermolb_program)
install(TARGETS thermolb EXPORT thermolb)
install(PROGRAMS ${PROJECT_BINARY_DIR}/thermolb-plot TYPE BIN)
install(DIRECTORY include/thermolb TYPE INCLUDE)
install(DIRECTORY cases python DESTINATION ${data_dir} PATTERN __pycache__ EXCLUDE)
install(FILES tools/slurm.sh DESTINATION ${data_dir})
install(FILES README.md CHANGELOG.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE)
# The manual links to these two.
install(FILES tools/slurm.sh DESTINATION ${CMAKE_INSTALL_DOCDIR}/tools)
install(FILES cases/validation.toml DESTINATION ${CMAKE_INSTALL_DOCDIR}/cases)

install(EXPORT thermolb NAMESPACE thermolb:: FILE thermolbConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(thermolbConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/thermolbConfigVersion.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_PACKAGE_CONTACT "The thermolb maintainers")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3, python3-h5py, python3-matplotlib")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin, paraview")
include(CPack)
