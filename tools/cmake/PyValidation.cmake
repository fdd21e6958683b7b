# Puts every test of the project under the layer. See "CMake" in docs/ci.md.
#
#   include(PyValidation)    # with -DCMAKE_MODULE_PATH="$(pyvalidation cmake-dir)"
include_guard(GLOBAL)

if(CMAKE_VERSION VERSION_LESS 3.19)
  message(FATAL_ERROR "PyValidation needs CMake 3.19 or newer, and this is ${CMAKE_VERSION}.")
endif()
cmake_policy(VERSION 3.19)

# This file lies in <prefix>/lib/python3.N/site-packages/pyvalidation/tools/cmake.
find_program(PYVALIDATION_EXECUTABLE pyvalidation HINTS "${CMAKE_CURRENT_LIST_DIR}/../../../../../../bin" REQUIRED)
if(NOT DEFINED PYVALIDATION_OPTIONS)
  set(PYVALIDATION_OPTIONS "" CACHE STRING "Options of `pyvalidation run` for each test, such as: --driver null --hazards")
endif()

# Before the others, since they may add tests.
function(_pyvalidation_read_first folder script)
  get_property(others DIRECTORY "${folder}" PROPERTY TEST_INCLUDE_FILES)
  set_property(DIRECTORY "${folder}" PROPERTY TEST_INCLUDE_FILES "${script}" ${others})
endfunction()

# CTest may be started in any folder.
function(_pyvalidation_include_below folder script)
  _pyvalidation_read_first("${folder}" "${script}")
  get_property(children DIRECTORY "${folder}" PROPERTY SUBDIRECTORIES)
  foreach(child IN LISTS children)
    _pyvalidation_include_below("${child}" "${script}")
  endforeach()
endfunction()

function(_pyvalidation_write_scripts)
  set(modules "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  set(reports "${CMAKE_BINARY_DIR}/pyvalidation")
  string(REPLACE ";" " " options "${PYVALIDATION_OPTIONS}")
  foreach(script wrap_tests.cmake add_suite_test.cmake)
    configure_file("${modules}/${script}.in" "${reports}/${script}" @ONLY)
  endforeach()
  _pyvalidation_include_below("${CMAKE_SOURCE_DIR}" "${reports}/wrap_tests.cmake")
  _pyvalidation_read_first("${CMAKE_SOURCE_DIR}" "${reports}/add_suite_test.cmake")
endfunction()

cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL _pyvalidation_write_scripts)
