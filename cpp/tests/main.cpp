#include <ctime>
#include <exception>
#include <iostream>
#include <string_view>

#include "tests/check.hpp"

int main(int count, char** arguments) {
  const std::string_view wanted = count > 1 ? arguments[1] : "";
  int ran = 0;
  int failed = 0;
  for (const auto& [name, body] : longwave::testing::Test::all()) {
    if (std::string_view(name).find(wanted) == std::string_view::npos) continue;
    ++ran;
    const std::clock_t start = std::clock();
    try {
      body();
      std::cout << "ok    " << name << " (" << 1000 * (std::clock() - start) / CLOCKS_PER_SEC
                << " ms)\n";
    } catch (const std::exception& error) {
      ++failed;
      std::cout << "FAIL  " << name << "\n      " << error.what() << '\n';
    }
    std::cout.flush();
  }
  std::cout << ran - failed << " of " << ran << " tests passed\n";
  return failed == 0 && ran > 0 ? 0 : 1;
}
