#pragma once
#include <cstdint>
#include <optional>
#include <vector>

namespace longwave {

enum class NoiseFamily : std::uint8_t { arfima, fgn };

/// Which noise model to fit. White noise is ARFIMA with d fixed at zero.
struct NoiseSpec {
  NoiseFamily family = NoiseFamily::arfima;
  int ar_order = 0;
  int ma_order = 0;
  std::optional<double> fixed_d;
  bool plus_white = false;
};

/// The shape of the noise, at sigma2 = 1. For ARFIMA,
/// (1 - sum ar_i L^i)(1 - L)^d x = (1 + sum ma_i L^i) e, and sigma2 is the variance of e.
/// For fractional Gaussian noise the Hurst exponent is d + 1/2, and sigma2 is the variance of x.
struct NoiseShape {
  double d = 0;
  std::vector<double> ar;
  std::vector<double> ma;
  /// The variance of added white noise, as a multiple of sigma2.
  double white_ratio = 0;
};

}  // namespace longwave
