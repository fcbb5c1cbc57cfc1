#pragma once
#include "noise/component.hpp"

namespace longwave {

/// The running sum of white noise. Its variance is that of one step.
class RandomWalk final : public ComponentOf<RandomWalk> {
 public:
  [[nodiscard]] std::string spelling() const override { return "random-walk"; }
  [[nodiscard]] double memory(const double* /*values*/) const override { return 1; }
  [[nodiscard]] std::vector<double> variogram(const double* /*values*/, Index n) const override {
    std::vector<double> halves(n);
    for (Index h = 0; h < n; ++h) halves[h] = static_cast<double>(h) / 2;
    return halves;
  }
  static auto spectrum(const double* /*values*/) {
    return [](const auto& w) LONGWAVE_LAMBDA { return 0.5F / w.versine; };
  }
};

}  // namespace longwave
