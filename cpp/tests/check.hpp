#pragma once
// Define a test with LONGWAVE_TEST(name) { ... } in any *_test.cpp file of this folder.
// `longwave_tests WORD` runs only the tests whose names contain WORD.
#include <cmath>
#include <sstream>
#include <stdexcept>
#include <utility>
#include <vector>

namespace longwave::testing {

class Test {
 public:
  using Body = void (*)();
  Test(const char* name, Body body) noexcept { all().emplace_back(name, body); }

  static std::vector<std::pair<const char*, Body>>& all() {
    static std::vector<std::pair<const char*, Body>> tests;
    return tests;
  }
};

template <class... Parts>
void check(bool holds, const char* file, int line, const Parts&... parts) {
  if (holds) return;
  std::ostringstream message;
  message.precision(17);
  message << file << ':' << line << ": ";
  (message << ... << parts);
  throw std::runtime_error(message.str());
}

inline void check_near(double actual, double expected, double tolerance, const char* file, int line,
                       const char* text) {
  check(std::abs(actual - expected) <= tolerance, file, line, text, " is ", actual, ", not within ",
        tolerance, " of ", expected);
}

template <class Error, class Work>
bool throws(Work work) {
  try {
    work();
  } catch (const Error&) {
    return true;
  }
  return false;
}

}  // namespace longwave::testing

#define LONGWAVE_TEST(name)                                        \
  void name();                                                     \
  const ::longwave::testing::Test name##_registered{#name, &name}; \
  void name()

#define CHECK(condition) ::longwave::testing::check(condition, __FILE__, __LINE__, #condition)

#define CHECK_NEAR(actual, expected, tolerance) \
  ::longwave::testing::check_near(actual, expected, tolerance, __FILE__, __LINE__, #actual)
