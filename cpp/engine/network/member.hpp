#pragma once
#include <Eigen/Core>
#include <vector>

#include "engine/adaptive/step.hpp"

namespace longwave::network {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Time in grid steps, less its mean.
inline VectorXd centred_times(Index n) {
  return VectorXd::LinSpaced(n, -static_cast<double>(n - 1) / 2, static_cast<double>(n - 1) / 2);
}
inline double slope_of(const VectorXd& series) {
  const VectorXd times = centred_times(series.size());
  return times.dot(series) / times.squaredNorm();
}

/// The chain of one site, or of one shared series, as the network sees it.
///
/// Between `open` and `close` it is a Gaussian likelihood for its offset, with its curve, its
/// coefficients, the heights of its features and its own slope integrated out. Any of those could
/// stand in for a part of a shared series, and would otherwise hold that part in place.
class Member : public AdaptiveStep {
 public:
  /// A log likelihood of `score` x - `precision` x^2 / 2.
  struct Evidence {
    double precision, score;
  };
  /// A draw of the regional trend without its line, and the turns in it.
  struct Shape {
    VectorXd curve;
    std::vector<Event> jumps, bends;
  };

  using AdaptiveStep::AdaptiveStep;

  /// The offset holds a slope that is `own_slope` beyond its prior mean, and has that `variance`.
  void open(Rng& rng, double own_slope, double variance);
  /// A series as coefficients of unit variance. Zeros follow, for the departures of rows that share
  /// a point and for the priors, which make the whole a problem of least squares.
  [[nodiscard]] VectorXd whitened(const VectorXd& series);
  /// The transpose of that.
  [[nodiscard]] VectorXd to_series(VectorXd whitened);
  /// What the integrated parts cannot take up of something whitened.
  [[nodiscard]] VectorXd projected(VectorXd whitened) const;
  /// Whitened, and with the own slope at its prior mean.
  [[nodiscard]] const VectorXd& misfit() const { return misfit_; }
  /// Notes a whitened addition to the offset.
  void shift(const VectorXd& whitened) { misfit_ -= whitened; }
  /// For a slope added to the offset, with the own slope held at its prior mean.
  [[nodiscard]] Evidence evidence_for_slope() const;
  /// Adds that slope, draws what else was integrated out, and adopts the `offset` that all the
  /// additions have led to.
  void close(Rng& rng, double slope, const VectorXd& offset);

  /// Replaces the offset, and keeps the residual in step.
  void set_offset(const VectorXd& offset);
  /// Says which part of the offset is trend: a slope, and `loading` times `shape` from `start` on.
  void set_trend(double slope, const Shape& shape, double loading, Index start);
  [[nodiscard]] Shape draw_shape(Rng& rng);
  /// The samplers of its jumps and of its bends. None if its trend is a line.
  [[nodiscard]] std::vector<FeatureSampler*> turns();
  /// The log prior ratio for multiplying the series and all its parts by a factor.
  [[nodiscard]] double log_ratio_to_stretch(double factor) const;
  /// Does so. The series is the values less the offset.
  void stretch(double factor);

  /// The Gaussian values less their level, the columns and any wild points.
  [[nodiscard]] VectorXd trend_and_noise();
  /// How far the mean of what is seen moves with the Gaussian values.
  [[nodiscard]] double gain() const;
  /// How much steeper that mean is, over this gain, than the Gaussian trend, jumps apart.
  [[nodiscard]] double excess_slope(double gain) const;
  /// Of the variance about the trend, the share that is in the offset.
  [[nodiscard]] double shared_share() const;
  /// The noise's spectrum at about this frequency.
  [[nodiscard]] double power_at(double frequency) const;
  /// With the values drawn for its gaps.
  [[nodiscard]] Snapshot snapshot() const override;

 private:
  /// A coefficient of a working column or else a height, and its prior's precision.
  struct Free {
    double* value;
    double precision;
    Index column;
    const Feature* feature;
  };

  void gather_free(Rng& rng);
  void whiten_coefficients(double* values) const;
  /// The products with the whitened columns, divided by `factor_`.
  [[nodiscard]] VectorXd scores(const VectorXd& whitened) const;

  std::vector<Free> free_;
  /// A whitened column for each of those, and then the line.
  MatrixXd columns_;
  /// Of their products. Lower triangular.
  MatrixXd factor_;
  VectorXd roots_, misfit_;
  std::vector<double> work_;
};

}  // namespace longwave::network
