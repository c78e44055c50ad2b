find_package(GTest REQUIRED)
include(GoogleTest)
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp support/*.cpp)
add_executable(vasco_tests ${test_sources})
target_include_directories(vasco_tests PRIVATE .)
target_compile_definitions(vasco_tests PRIVATE VASCO_ROOT="${PROJECT_SOURCE_DIR}")
target_link_libraries(vasco_tests PRIVATE vasco vasco_internal GTest::gtest_main)
target_precompile_headers(vasco_tests PRIVATE ${vasco_precompiled} <gtest/gtest.h>)
target_compile_options(vasco_tests PRIVATE -O0)  # the time goes into the library
gtest_discover_tests(vasco_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 900)

# The command, with a fault where the variable VASCO_PLANT says.
add_executable(vasco_faulty support/planted.cpp)
target_include_directories(vasco_faulty PRIVATE .)
target_link_libraries(vasco_faulty PRIVATE vasco_command)

# These drive the built command as a user does.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)
file(GLOB script_tests CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" cli/test_*.py explain/test_*.py)
if(VASCO_BUILD_PYTHON)
  file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" python/test_*.py package/test_*.py)
  list(APPEND script_tests ${python_tests})
endif()
foreach(script IN LISTS script_tests)
  add_test(NAME ${script} COMMAND Python::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/${script}")
  set_tests_properties(${script} PROPERTIES TIMEOUT 900 ENVIRONMENT
    "VASCO_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support:${PROJECT_BINARY_DIR}/python")
endforeach()
