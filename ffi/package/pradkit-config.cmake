# Targets: pradkit::pradkit (static), pradkit::shared and, where Fortran is enabled, pradkit::fortran.
if(NOT TARGET pradkit::pradkit)
  get_filename_component(_pradkit_lib "${CMAKE_CURRENT_LIST_DIR}/../.." ABSOLUTE)
  get_filename_component(_pradkit_include "${_pradkit_lib}/@TO_INCLUDE@" ABSOLUTE)

  add_library(pradkit::pradkit STATIC IMPORTED)
  set_target_properties(pradkit::pradkit PROPERTIES
    IMPORTED_LOCATION "${_pradkit_lib}/libpradkit.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_pradkit_include}")

  add_library(pradkit::shared SHARED IMPORTED)
  set_target_properties(pradkit::shared PROPERTIES
    IMPORTED_LOCATION "${_pradkit_lib}/libpradkit.so.@VERSION@"
    IMPORTED_SONAME libpradkit.so.0
    INTERFACE_INCLUDE_DIRECTORIES "${_pradkit_include}")

  # Module files suit only the compiler that made them, so the user's build compiles the source.
  if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET pradkit::fortran)
    add_library(pradkit_fortran STATIC EXCLUDE_FROM_ALL "${_pradkit_include}/pradkit.f90")
    set_target_properties(pradkit_fortran PROPERTIES
      Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/pradkit_modules"
      Fortran_FORMAT FREE
      POSITION_INDEPENDENT_CODE ON)
    target_include_directories(pradkit_fortran PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/pradkit_modules")
    target_link_libraries(pradkit_fortran PUBLIC pradkit::pradkit)
    add_library(pradkit::fortran ALIAS pradkit_fortran)
  endif()
endif()
