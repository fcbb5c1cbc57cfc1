#pragma once
#include "noise/flexible.hpp"

namespace longwave {

/// Flexible noise that was learned in steps of `stride` points, as it looks point by point.
///
/// Its values are the flexible noise's, then the share of its variance that is white noise left
/// from the rows' own errors, then the variance of one such error. The rest is held through each
/// step, and the steps may start anywhere.
class Held final : public ComponentOf<Held> {
 public:
  static constexpr Index kLeft = Flexible::kValues, kOwn = kLeft + 1;

  explicit Held(Index stride) : stride_(stride) {}

  [[nodiscard]] std::string spelling() const override { return coarse_.spelling(); }
  [[nodiscard]] std::vector<Parameter> parameters() const override {
    std::vector<Parameter> list = coarse_.parameters();
    list.push_back({"own_left", 0, 1, true});
    list.push_back({"own", 0, 1, true});
    return list;
  }
  [[nodiscard]] double memory(const double* values) const override { return values[0]; }
  [[nodiscard]] Index settling_lag(const double* values, Index most) const override {
    return std::min(most, stride_ * (1 + coarse_.settling_lag(values, most)));
  }
  [[nodiscard]] std::vector<double> variogram(const double* values, Index n) const override {
    std::vector<double> steps = coarse_.variogram(values, n / stride_ + 2), halves(n);
    steps[0] = values[kLeft];
    for (Index h = 1; h < n; ++h) {
      const double onward = static_cast<double>(h % stride_) / static_cast<double>(stride_);
      halves[h] = (1 - onward) * steps[h / stride_] + onward * steps[h / stride_ + 1] +
                  values[kOwn] - values[kLeft];
    }
    return halves;
  }

  [[nodiscard]] auto spectrum(const double* values) const {
    const auto stride = static_cast<double>(stride_);
    const auto at = [=, coarse = Flexible::spectrum(values)](double angle) {
      const double turned = stride * angle, chord = 2 * std::sin(turned / 2);
      const double gain = std::max(chord * chord, 1e-30);
      const double whole = coarse(Frequency<double>{turned, 0, gain / 2, std::log(gain)});
      // Holding multiplies the spectrum by Fejér's kernel.
      return values[kOwn] + std::max(whole - values[kLeft], 0.0) * gain /
                                (4 * stride * std::pow(std::sin(angle / 2), 2));
    };
    return [=](const auto& w) LONGWAVE_LAMBDA {
      if constexpr (std::is_same_v<decltype(w.angle), double>) {
        return at(w.angle);
      } else {
        std::array<float, simd::kLanes> each;
        for (int i = 0; i < simd::kLanes; ++i) each[i] = static_cast<float>(at(w.angle[i]));
        return simd::load(each.data());
      }
    };
  }

 private:
  Flexible coarse_;
  Index stride_;
};

}  // namespace longwave
