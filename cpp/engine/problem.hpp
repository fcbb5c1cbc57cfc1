#pragma once
#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "noise/model.hpp"

namespace longwave {

enum class TrendKind : std::uint8_t { constant, linear, piecewise, wavelet };

/// Everything about a fit but the series itself, so that many series can share it.
struct Design {
  /// (n, p), finite, each column centred but in its own units. The level and slope are not in it.
  Eigen::MatrixXd covariates;
  /// (p,) which columns are subject to selection. The others are always in.
  std::vector<bool> selectable;
  TrendKind trend = TrendKind::wavelet;
  NoiseModel noise;
  /// Empty for the method's own default.
  std::string wavelet;
  /// The period, in grid steps, with which the noise's size may change. Zero for none.
  double season = 0;
  /// Runs [first, end) of columns that are alternatives: just one of each run is in, with a flat
  /// prior. None of them is selectable.
  std::vector<std::array<Index, 2>> variants{};

  [[nodiscard]] bool has_free_trend() const { return trend >= TrendKind::piecewise; }
  /// Whether the noise may change in size and have wild points. A named model under a trend with
  /// no freedom is just that model.
  [[nodiscard]] bool allows_uneven_noise() const { return has_free_trend() || noise.is_flexible(); }
};

/// A series on a regular grid, centred and scaled to about unit variance.
struct Observations {
  /// Whether every value is known, and without a measurement error.
  [[nodiscard]] bool complete() const { return sigma.size() == 0 && !values.hasNaN(); }

  /// (n,) with NaN in the gaps.
  Eigen::VectorXd values;
  /// Empty, or (n,) known standard deviations of measurement error. Ignored in the gaps.
  Eigen::VectorXd sigma;
  /// A variance that the noise cannot fall far below, such as that of coarse rounding.
  double floor = 0;
};

}  // namespace longwave
