file(GLOB test_sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(longwave_tests ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp ${test_sources})
compile_by_folder(longwave_tests)
target_link_libraries(longwave_tests PRIVATE longwave_core)
