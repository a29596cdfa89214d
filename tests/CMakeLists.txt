add_library(input_targets OBJECT fuzz/targets.c)
target_link_libraries(input_targets PUBLIC kilndem_core)
target_include_directories(input_targets PUBLIC fuzz)
target_compile_definitions(input_targets PUBLIC KD_TESTS="${CMAKE_CURRENT_SOURCE_DIR}")

if(KILNDEM_FUZZ)
  foreach(name case models table lammps svg stl checkpoint)
    add_executable(fuzz_${name} fuzz/entry.c)
    target_compile_definitions(fuzz_${name} PRIVATE KD_TARGET=feed_${name})
    target_link_libraries(fuzz_${name} PRIVATE input_targets kilndem_core)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()

if(KILNDEM_TESTS)
  pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
  set(environment
      LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/driver_leaks.txt:print_suppressions=0
      ASAN_OPTIONS=verify_asan_link_order=0:allocator_may_return_null=1:use_sigaltstack=0:intercept_tls_get_addr=0:quarantine_size_mb=32
      KILNDEM=$<TARGET_FILE:kilndem_command>
      KILNDEM_PLAIN=${KILNDEM_PLAIN}
      KILNDEM_FAULTY_DRIVER=$<TARGET_FILE:faulty_driver>
      KILNDEM_STAND_IN_DRIVER=$<TARGET_FILE:stand_in_driver>
      KILNDEM_RELEASED_PROGRAM=$<TARGET_FILE:released_program>)

  # Each test names its one driver. Merely loading Mesa's leaks, from a module that is gone before
  # the leak could be suppressed.
  set(KILNDEM_DRIVERS /etc/OpenCL/vendors CACHE PATH "The folder with pocl.icd and rusticl.icd")
  list(APPEND environment KILNDEM_RUSTICL=${KILNDEM_DRIVERS}/rusticl.icd)
  if(EXISTS ${KILNDEM_DRIVERS}/pocl.icd)
    list(APPEND environment OCL_ICD_VENDORS=${KILNDEM_DRIVERS}/pocl.icd)
  endif()

  # These are loaded into the plain command too, so they have no sanitizers.
  foreach(name faulty_driver stand_in_driver)
    add_library(${name} MODULE unit/${name}.c)
    set_target_properties(${name} PROPERTIES C_VISIBILITY_PRESET default)
    target_compile_definitions(${name} PRIVATE _DEFAULT_SOURCE)
    target_compile_options(${name} PRIVATE -fno-sanitize=all)
    target_link_options(${name} PRIVATE -fno-sanitize=all)
    target_link_libraries(${name} PRIVATE ${CMAKE_DL_LIBS})
    target_include_directories(${name} SYSTEM PRIVATE ${OpenCL_INCLUDE_DIRS})
  endforeach()

  foreach(name pairs ellipses laws units spellings mutations api exact_state pairing)
    add_executable(test_${name} unit/test_${name}.c)
    target_link_libraries(test_${name} PRIVATE input_targets kilndem_core PkgConfig::CMOCKA)
    add_test(NAME ${name} COMMAND test_${name})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
  endforeach()

  add_executable(thermostat ../cases/library/thermostat.c)
  target_link_libraries(thermostat PRIVATE kilndem)
  add_executable(released_program format-1/program.c)
  target_link_libraries(released_program PRIVATE kilndem)

  add_test(NAME install COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install ${PROJECT_BINARY_DIR})
  if(KILNDEM_SANITIZE)
    list(APPEND environment CFLAGS=-fsanitize=${KILNDEM_SANITIZE})
  endif()
  set_tests_properties(install PROPERTIES ENVIRONMENT "${environment}")

  file(GLOB suites CONFIGURE_DEPENDS test_*.py)
  foreach(path IN LISTS suites)
    get_filename_component(name ${path} NAME_WE)
    add_test(NAME ${name} COMMAND ${KILNDEM_PYTHON} -m pytest -q -p no:cacheprovider ${path}
             --basetemp ${CMAKE_CURRENT_BINARY_DIR}/${name}.files WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    # Suites run side by side, so each keeps to one core. The time limit is only there for a hang.
    set_tests_properties(${name} PROPERTIES TIMEOUT 3600
                         ENVIRONMENT "${environment};POCL_MAX_PTHREAD_COUNT=1;OPENBLAS_NUM_THREADS=1")
  endforeach()
  # The longest go first. These two share no kernels, so neither builds what the other is building.
  set_tests_properties(test_backends test_drivers PROPERTIES COST 200)
  set_tests_properties(test_resume test_walls test_release PROPERTIES COST 100)
endif()
