cmake_minimum_required(VERSION 3.18)
project(fetching C Fortran)
if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(pradkit GIT_REPOSITORY "${REPOSITORY}" GIT_TAG "${TAG}")
  FetchContent_MakeAvailable(pradkit)
else()
  add_subdirectory("${CHECKOUT}" pradkit)
endif()

add_executable(static ../sizes.c)
target_link_libraries(static pradkit::pradkit)

add_executable(shared ../sizes.c)
target_link_libraries(shared pradkit::shared)

add_executable(fortran ../sections.f90)
target_link_libraries(fortran pradkit::fortran)
