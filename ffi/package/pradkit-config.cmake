# Targets: pradkit::pradkit (static), pradkit::shared and, where Fortran is enabled, pradkit::fortran.
if(NOT TARGET pradkit::pradkit)
  get_filename_component(_pradkit_lib "${CMAKE_CURRENT_LIST_DIR}/../.." ABSOLUTE)
  get_filename_component(_pradkit_include "${_pradkit_lib}/@TO_INCLUDE@" ABSOLUTE)
  set(_pradkit_shared @SHARED@)
  set(_pradkit_soname @SONAME@)
  set(_pradkit_scope "")
  include("${CMAKE_CURRENT_LIST_DIR}/pradkit-targets.cmake")
endif()
