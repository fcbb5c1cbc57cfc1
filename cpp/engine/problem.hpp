#pragma once
#include <Eigen/Core>
#include <cstdint>
#include <string>
#include <vector>

#include "noise/model.hpp"

namespace longwave {

enum class TrendKind : std::uint8_t { constant, linear, wavelet };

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
};

/// A series on a regular grid, centred and scaled to about unit variance.
struct Observations {
  /// Whether every value is known, and without a measurement error.
  [[nodiscard]] bool complete() const { return sigma.size() == 0 && !values.hasNaN(); }

  /// (n,) with NaN in the gaps.
  Eigen::VectorXd values;
  /// Empty, or (n,) known standard deviations of measurement error. Ignored in the gaps.
  Eigen::VectorXd sigma;
};

}  // namespace longwave
