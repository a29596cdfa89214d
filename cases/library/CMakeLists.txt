# Builds the example against an installed kilndem.
cmake_minimum_required(VERSION 3.18)
project(thermostat C)
find_package(kilndem 1 REQUIRED)
add_executable(thermostat thermostat.c)
target_link_libraries(thermostat PRIVATE kilndem::kilndem)
