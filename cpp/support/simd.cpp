#include "support/simd.hpp"

#include <atomic>
#include <cstdlib>
#include <string_view>

namespace longwave::simd {
namespace {

bool processor_has_avx2() {
#ifdef __x86_64__
  return __builtin_cpu_supports("avx2") != 0;
#else
  return false;
#endif
}

bool portable_requested() {
  const char* setting = std::getenv("LONGWAVE_PORTABLE");
  return setting != nullptr && std::string_view(setting) == "1";
}

std::atomic<bool>& avx2_switch() {
  static std::atomic<bool> enabled{processor_has_avx2() && !portable_requested()};
  return enabled;
}

}  // namespace

bool opaque_truth() noexcept { return true; }

bool avx2_enabled() { return avx2_switch().load(std::memory_order_relaxed); }

void allow_avx2(bool allowed) { avx2_switch() = allowed && processor_has_avx2(); }

}  // namespace longwave::simd
