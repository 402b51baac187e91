cmake_minimum_required(VERSION 3.13)
project(linking C Fortran)
find_package(pradkit 0.1 REQUIRED)
add_compile_options(-O2 -Wall -Wextra -Werror)

add_executable(sizes_static sizes.c)
target_link_libraries(sizes_static pradkit::pradkit)

add_executable(sizes_shared sizes.c)
target_link_libraries(sizes_shared pradkit::shared)

add_executable(sections sections.f90)
target_link_libraries(sections pradkit::fortran)
