# The test `pyvalidation`, which runs last: fails unless a report in REPORTS tells of a Vulkan call.
cmake_minimum_required(VERSION 3.19)

string(REGEX REPLACE "([][*?])" "[\\1]" folder "${REPORTS}")
file(GLOB reports "${folder}/*.json")
foreach(report IN LISTS reports)
  file(READ "${report}" text)
  string(JSON commands LENGTH "${text}" calls)
  if(commands GREATER 0)
    return()
  endif()
endforeach()
message(FATAL_ERROR "nothing was validated: no test made a Vulkan call under the layer (`pyvalidation doctor` tells more)")
