# The install and the packages. The commands find their parts at ../include and ../lib, so those names are
# fixed rather than taken from GNUInstallDirs.

include(CMakePackageConfigHelpers)

foreach(library actor recovery mpi)
  if(TARGET recant-${library})
    set_target_properties(recant-${library} PROPERTIES EXPORT_NAME ${library})
    install(TARGETS recant-${library} EXPORT RecantTargets ARCHIVE DESTINATION lib)
    install(FILES "${PROJECT_BINARY_DIR}/lib/librecant-${library}.link" DESTINATION lib)
  endif()
endforeach()
install(FILES "${PROJECT_BINARY_DIR}/${RECANT_THREAD_LOCALS_FILE}" DESTINATION lib)
install(DIRECTORY include/recant DESTINATION include)
if(RECANT_ASSERTIONS)
  install(CODE [[message(STATUS "This Recant has assertions, which slow it. See -DRECANT_ASSERTIONS=OFF.")]])
endif()

install(TARGETS recant-c++ DESTINATION bin)
install(PROGRAMS "${PROJECT_BINARY_DIR}/bin/recant-trace" "${PROJECT_BINARY_DIR}/bin/recant-seeds" DESTINATION bin)
if(RECANT_PREBUILT_INSTRUMENT)
  file(REAL_PATH "${RECANT_PREBUILT_INSTRUMENT}" rewriter)
  install(PROGRAMS "${rewriter}" DESTINATION bin RENAME recant-instrument)
else()
  set_target_properties(recant-instrument PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS recant-instrument DESTINATION bin)
endif()

write_basic_package_version_file(RecantConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT RecantTargets NAMESPACE recant:: DESTINATION lib/cmake/Recant)
install(FILES cmake/RecantConfig.cmake cmake/RecantInstrument.cmake cmake/RecantSeeds.cmake
              "${PROJECT_BINARY_DIR}/RecantConfigVersion.cmake"
        DESTINATION lib/cmake/Recant)
install(DIRECTORY docs/ DESTINATION share/doc/recant OPTIONAL)

set(CPACK_GENERATOR TGZ DEB)
set(CPACK_PACKAGE_NAME recant)
set(CPACK_PACKAGE_VENDOR "The Recant project")
set(CPACK_PACKAGE_CONTACT "The Recant project")
set(CPACK_PACKAGE_DESCRIPTION "A source rewriter and a runtime that let C++ actors take checkpoints and roll back.")
set(CPACK_PACKAGE_FILE_NAME "recant-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "g++ (>= 4:12), python3 (>= 3.10)")
if(RECANT_LLVM_VERSION MATCHES "^[0-9]+")
  # Clang's own headers, which the rewriter parses with.
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libclang-common-${CMAKE_MATCH_0}-dev")
endif()
if(TARGET recant-mpi)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS libopenmpi-dev)
endif()
include(CPack)
