file(GLOB test_sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(longwave_tests main.cpp ${test_sources})
target_link_libraries(longwave_tests PRIVATE longwave_core)
add_test(NAME longwave_tests COMMAND longwave_tests)
