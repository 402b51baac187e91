# The targets, of an installed library or of one that the user's project builds.
add_library(pradkit::pradkit STATIC IMPORTED ${_pradkit_scope})
set_target_properties(pradkit::pradkit PROPERTIES
  IMPORTED_LOCATION "${_pradkit_lib}/libpradkit.a"
  INTERFACE_INCLUDE_DIRECTORIES "${_pradkit_include}")

if(APPLE)
  set(_pradkit_soname "@rpath/${_pradkit_soname}")
endif()
add_library(pradkit::shared SHARED IMPORTED ${_pradkit_scope})
set_target_properties(pradkit::shared PROPERTIES
  IMPORTED_LOCATION "${_pradkit_lib}/${_pradkit_shared}"
  IMPORTED_SONAME "${_pradkit_soname}"
  INTERFACE_INCLUDE_DIRECTORIES "${_pradkit_include}")
if(WIN32)
  set_target_properties(pradkit::shared PROPERTIES IMPORTED_IMPLIB "${_pradkit_lib}/libpradkit.dll.a")
endif()

# Module files suit only the compiler that made them, so the user's build compiles the source.
if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET pradkit::fortran)
  add_library(pradkit_fortran STATIC EXCLUDE_FROM_ALL "${_pradkit_include}/pradkit.f90")
  set_target_properties(pradkit_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/pradkit_modules"
    Fortran_FORMAT FREE
    POSITION_INDEPENDENT_CODE ON)
  if(CMAKE_Fortran_COMPILER_ID STREQUAL "LLVMFlang" AND CMAKE_Fortran_COMPILER_VERSION VERSION_LESS 20)
    target_compile_options(pradkit_fortran PUBLIC
      "$<$<COMPILE_LANGUAGE:Fortran>:SHELL:-mmlir -allow-assumed-rank>")
  endif()
  target_include_directories(pradkit_fortran PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/pradkit_modules")
  target_link_libraries(pradkit_fortran PUBLIC pradkit::pradkit)
  add_library(pradkit::fortran ALIAS pradkit_fortran)
endif()
