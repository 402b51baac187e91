# For add_subdirectory and FetchContent. It gives the targets that find_package does, and builds
# them with ffi/Makefile, so it needs Cargo and GNU make.
cmake_minimum_required(VERSION 3.18)
project(pradkit LANGUAGES C)

set(PRADKIT_RUST_TARGET "" CACHE STRING "Rust's name for the target, when cross-compiling")
set(PRADKIT_CARGO_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
if(CMAKE_CROSSCOMPILING AND NOT PRADKIT_RUST_TARGET)
  message(FATAL_ERROR "Set PRADKIT_RUST_TARGET, as in aarch64-unknown-linux-gnu.")
endif()
find_program(PRADKIT_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
find_program(PRADKIT_RUSTC rustc HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
find_program(PRADKIT_MAKE NAMES gmake make REQUIRED)

set(_pradkit_lib "${CMAKE_CURRENT_BINARY_DIR}/lib")
set(_pradkit_include "${CMAKE_CURRENT_SOURCE_DIR}/include")
if("${_pradkit_lib}${PRADKIT_CARGO_TARGET_DIR}" MATCHES " ")
  message(FATAL_ERROR "pradkit cannot be built in a folder with a blank in its path.")
endif()
if(APPLE)
  set(_pradkit_soname libpradkit.0.dylib)
elseif(WIN32)
  set(_pradkit_soname libpradkit-0.dll)
else()
  set(_pradkit_soname libpradkit.so.0)
endif()
set(_pradkit_shared ${_pradkit_soname})
set(_pradkit_scope GLOBAL)

set(_pradkit_products "${_pradkit_lib}/libpradkit.a" "${_pradkit_lib}/${_pradkit_shared}")
if(WIN32)
  list(APPEND _pradkit_products "${_pradkit_lib}/libpradkit.dll.a")
endif()
add_custom_target(pradkit_library
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS "${PRADKIT_MAKE}" -s
    "OUT=${_pradkit_lib}" "CARGO=${PRADKIT_CARGO}" "RUSTC=${PRADKIT_RUSTC}"
    "CARGO_TARGET_DIR=${PRADKIT_CARGO_TARGET_DIR}" "RUST_TARGET=${PRADKIT_RUST_TARGET}"
    "CC=${CMAKE_C_COMPILER}" "LD=${CMAKE_LINKER}" "AR=${CMAKE_AR}" "NM=${CMAKE_NM}"
    "OBJCOPY=${CMAKE_OBJCOPY}" "READELF=${CMAKE_READELF}"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/ffi"
  BYPRODUCTS ${_pradkit_products}
  COMMENT "Building libpradkit"
  VERBATIM)

include(ffi/package/pradkit-targets.cmake)
add_dependencies(pradkit::pradkit pradkit_library)
add_dependencies(pradkit::shared pradkit_library)
