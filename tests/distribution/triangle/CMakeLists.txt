cmake_minimum_required(VERSION 3.19)
project(triangle C)
include(PyValidation)
enable_testing()
find_package(Vulkan REQUIRED)
find_program(GLSLANG glslangValidator REQUIRED)

foreach(stage vert frag)
  add_custom_command(OUTPUT ${stage}.h DEPENDS triangle.${stage}
    COMMAND ${GLSLANG} --quiet -V -g --vn ${stage} -o ${stage}.h ${CMAKE_CURRENT_SOURCE_DIR}/triangle.${stage})
endforeach()
add_executable(triangle triangle.c vert.h frag.h)
target_include_directories(triangle PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(triangle PRIVATE Vulkan::Vulkan)

foreach(mistake none wrong_layout unwritten_descriptor missing_barrier)
  add_test(NAME ${mistake} COMMAND triangle ${mistake})
endforeach()
