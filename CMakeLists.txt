cmake_minimum_required(VERSION 3.18)
project(kilndem VERSION 1.1.0 LANGUAGES C
        DESCRIPTION "Heat in moving granular beds, by the discrete element method on OpenCL")

option(KILNDEM_WERROR "Treat warnings as errors" OFF)
option(KILNDEM_TESTS "Build the tests, which need cmocka" OFF)
option(KILNDEM_FUZZ "Build the libFuzzer targets, which need clang" OFF)
set(KILNDEM_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
set(KILNDEM_PLAIN "" CACHE FILEPATH "The command built without sanitizers, for the slowest tests")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Without contraction the host gives the same bits with and without fused multiply-add.
add_compile_options(-Wall -Wextra -Wpedantic -Wstrict-prototypes -Wvla -ffp-contract=off
                    -fno-math-errno $<$<BOOL:${KILNDEM_WERROR}>:-Werror>)
if(KILNDEM_SANITIZE)
  add_compile_options(-fsanitize=${KILNDEM_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${KILNDEM_SANITIZE})
endif()
if(KILNDEM_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_package(OpenCL REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET netcdf yaml-0.1 libxml-2.0 jansson cairo zlib)
find_path(UDUNITS_INCLUDE udunits2.h PATH_SUFFIXES udunits2 REQUIRED)
find_library(UDUNITS_LIBRARY udunits2 REQUIRED)

file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     kernels/*.cl kernels/*.h host/report/page/* host/cli/slurm_point.sh)
string(REPLACE ";" "," embedded_list "${embedded}")
add_custom_command(
  OUTPUT embedded.c
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DFILES=${embedded_list} -DOUTPUT=embedded.c
          -P ${PROJECT_SOURCE_DIR}/host/cmake/embed.cmake
  DEPENDS ${embedded} host/cmake/embed.cmake
  VERBATIM)

# The command and the tests link all of this; the shared library shows only include/kilndem.h.
file(GLOB sources CONFIGURE_DEPENDS host/*/*.c)
file(GLOB command_sources CONFIGURE_DEPENDS host/cli/*.c)
list(REMOVE_ITEM sources ${command_sources})
add_library(kilndem_core OBJECT ${sources} embedded.c)
target_include_directories(kilndem_core PUBLIC include host kernels)
target_include_directories(kilndem_core SYSTEM PUBLIC ${UDUNITS_INCLUDE})
target_compile_definitions(kilndem_core PUBLIC _DEFAULT_SOURCE _XOPEN_SOURCE=700 _FILE_OFFSET_BITS=64
                           PRIVATE KD_VERSION="${PROJECT_VERSION}")
target_link_libraries(kilndem_core PUBLIC OpenCL::OpenCL Threads::Threads PkgConfig::LIBRARIES ${UDUNITS_LIBRARY} m)

add_library(kilndem SHARED)
target_link_libraries(kilndem PRIVATE kilndem_core)
target_include_directories(kilndem INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(kilndem PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

add_executable(kilndem_command ${command_sources})
target_link_libraries(kilndem_command PRIVATE kilndem_core)
set_target_properties(kilndem_command PROPERTIES OUTPUT_NAME kilndem)

include(host/cmake/install.cmake)

find_program(KILNDEM_PYTHON python3 HINTS /usr/bin DOC "A Python with numpy, scipy, netCDF4 and matplotlib")
add_custom_target(
  validation
  COMMAND ${KILNDEM_PYTHON} -m tests.validation --kilndem $<TARGET_FILE:kilndem_command>
          --work ${PROJECT_BINARY_DIR}/validation
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Running every published case at full size, and writing docs/validation.md"
  USES_TERMINAL)

if(KILNDEM_TESTS OR KILNDEM_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()
