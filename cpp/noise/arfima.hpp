#pragma once
#include "noise/autocovariance.hpp"
#include "noise/component.hpp"

namespace longwave {

/// ARFIMA(p, d, q). Its point holds d, unless that is fixed, and then the partial autocorrelations
/// of the AR and the MA part, so that any order stays stationary and invertible.
class Arfima final : public ComponentOf<Arfima> {
 public:
  /// Null unless `text` is "white" or "arfima(p,d,q)", where a number in place of d fixes it.
  static std::unique_ptr<NoiseComponent> parse(const std::string& text);
  /// `alias` is another name for it, such as "flicker".
  Arfima(int p, std::optional<double> d, int q, std::string alias = "");

  [[nodiscard]] std::string spelling() const override;
  [[nodiscard]] std::vector<Parameter> parameters() const override;
  void to_values(double* point) const override;
  /// An AR or MA root near 1 can stand in for a whole unit of d.
  std::optional<double> propose_leap(Rng& rng, Index n, double* point) const override;
  [[nodiscard]] int order() const override { return ar_order + ma_order; }
  [[nodiscard]] bool has_peaks() const override { return ar_order >= 2; }
  [[nodiscard]] double memory(const double* values) const override {
    return fixed_d ? *fixed_d : values[0];
  }
  [[nodiscard]] Index settling_lag(const double* values, Index most) const override;
  [[nodiscard]] std::vector<double> variogram(const double* values, Index n) const override;
  [[nodiscard]] ArfimaShape shape(const double* values) const;

  [[nodiscard]] auto spectrum(const double* values) const {
    return [this, d = memory(values), ar = values + first_ar()](const auto& w) LONGWAVE_LAMBDA {
      auto value = simd::exp(simd::like(w.log_gain, -d) * w.log_gain);
      if (ma_order > 0) value *= squared_gain(ar + ar_order, ma_order, 1, w);
      if (ar_order > 0) value /= squared_gain(ar, ar_order, -1, w);
      return value;
    };
  }

  int ar_order;
  std::optional<double> fixed_d;
  int ma_order;

 private:
  std::string alias_;

  [[nodiscard]] int first_ar() const { return fixed_d ? 0 : 1; }

  /// |1 + sign * sum terms[k] z^(k + 1)|^2 on the unit circle. Multiplying by z as 1 + (z - 1)
  /// keeps single precision near a unit root.
  template <class Real>
  LONGWAVE_INLINE static Real squared_gain(const double* terms, int count, double sign,
                                           const Frequency<Real>& w) {
    Real real{}, imaginary{};
    double at_zero = 0;
    for (int k = count - 1; k >= 0; --k) {
      at_zero += sign * terms[k];
      const Real whole = real + simd::like(real, at_zero);
      real -= whole * w.versine + imaginary * w.sine;
      imaginary += whole * w.sine - imaginary * w.versine;
    }
    real += simd::like(real, 1 + at_zero);
    return real * real + imaginary * imaginary;
  }
};

}  // namespace longwave
