#pragma once
#include <Eigen/Core>
#include <cstdint>
#include <vector>

#include "likelihood/grid.hpp"
#include "random/rng.hpp"

namespace longwave {

/// A steady trend in the noise's variance, whose logarithm grows by `growth` over the record.
/// It is relative to the mean at the observed points, which the data know best.
class Widening {
 public:
  static constexpr Index kStretches = 16;

  /// (n,) which of the record's equal stretches each detail lies in.
  static std::vector<std::uint8_t> stretches_of(const Grid& grid);
  /// At `count` evenly spread places, the variance over that in the middle of the record.
  static Eigen::ArrayXd variances(double growth, Index count);

  /// `observed` has NaN in the gaps.
  explicit Widening(const Eigen::VectorXd& observed);

  [[nodiscard]] double growth() const { return growth_; }
  /// The relative variance in the middle of the record.
  [[nodiscard]] double middle() const {
    return 1 / (shares_ * variances(growth_, kStretches)).sum();
  }
  /// For each stretch, the inverse of its relative variance.
  [[nodiscard]] const Eigen::ArrayXf& weights() const { return weights_; }
  void assign(double growth);
  /// From the details, which start at `first`, and their present precisions times `scale`.
  void draw(Rng& rng, const std::vector<std::uint8_t>& stretches,
            const std::vector<double>& residual, const std::vector<double>& precisions, Index first,
            double scale);

 private:
  [[nodiscard]] Eigen::ArrayXd relative(double growth) const;

  /// Of the observations, in each stretch.
  Eigen::ArrayXd shares_;
  double growth_ = 0;
  Eigen::ArrayXf weights_;
};

}  // namespace longwave
