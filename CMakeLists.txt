cmake_minimum_required(VERSION 3.20)
project(longwave LANGUAGES CXX)

if(MSVC)
  message(FATAL_ERROR "longwave needs GCC's vector types, so on Windows build it with MinGW-w64. "
                      "docs/installing.md says how.")
endif()

option(LONGWAVE_PYTHON "Build the Python extension" ON)
option(LONGWAVE_TESTS "Build the C++ tests" OFF)
option(LONGWAVE_BENCHMARKS "Add the bindings that only the benchmarks need" OFF)
option(LONGWAVE_UNITY "Compile each folder as one unit" ON)
option(LONGWAVE_SANITIZE "Stop at memory faults and undefined behaviour" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The suffix finds the copy that plain pip provides (cmeel-eigen).
find_package(Eigen3 CONFIG REQUIRED PATH_SUFFIXES cmeel.prefix/share/eigen3/cmake)
find_package(Threads REQUIRED)

# Compiles each folder as one unit. Parsing Eigen and pybind11 for every file would take most of the
# build's time. So names in anonymous namespaces must differ within a folder.
function(compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    # Clang's analyser looks into included sources only under this name.
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "UnifiedSource_${group}")
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${LONGWAVE_UNITY} UNITY_BUILD_MODE GROUP
                                             UNITY_BUILD_RELOCATABLE ON)
endfunction()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS cpp/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "/cpp/(bindings|tests)/")
add_library(longwave_core STATIC ${core_sources})
compile_by_folder(longwave_core)
target_include_directories(longwave_core PUBLIC cpp)
target_link_libraries(longwave_core PUBLIC Eigen3::Eigen Threads::Threads)
# Without fused multiply-adds the AVX2 and portable paths round alike, so one seed gives one chain.
target_compile_options(longwave_core PUBLIC -Wall -Wextra -Wno-psabi -ffp-contract=off
                                            -fno-math-errno -fno-trapping-math)

if(MINGW)
  # GCC cannot align the stack for AVX2 on Windows (its bug 54412). Users have none of MinGW's DLLs.
  target_compile_options(longwave_core PUBLIC -Wa,-muse-unaligned-vector-move)
  target_link_options(longwave_core PUBLIC -static)
endif()

if(LONGWAVE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(longwave_core PUBLIC ${sanitizers} -O1 -g1 -fno-omit-frame-pointer)
  target_compile_definitions(longwave_core PUBLIC _GLIBCXX_ASSERTIONS)
  target_link_options(longwave_core PUBLIC ${sanitizers})
endif()

if(LONGWAVE_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  if(LONGWAVE_BENCHMARKS)
    list(APPEND binding_sources benchmarks/timing/bindings.cpp)
  endif()
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  compile_by_folder(_core)
  target_link_libraries(_core PRIVATE longwave_core)
  # The bindings hold no loops, and compile much faster this way.
  target_compile_options(_core PRIVATE -O1)
  install(TARGETS _core DESTINATION longwave)
endif()

if(LONGWAVE_TESTS)
  add_subdirectory(cpp/tests)
endif()
