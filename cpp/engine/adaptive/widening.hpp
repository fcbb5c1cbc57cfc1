#pragma once
#include <Eigen/Core>
#include <cstdint>
#include <vector>

#include "likelihood/grid.hpp"
#include "random/rng.hpp"

namespace longwave {

/// A steady trend in the noise's variance, whose logarithm grows by `growth` over the record.
class Widening {
 public:
  static constexpr Index kStretches = 16;

  /// (n,) which of the record's equal stretches each detail lies in.
  static std::vector<std::uint8_t> stretches_of(const Grid& grid);
  /// The variance over its mean at `count` evenly spread places.
  static Eigen::ArrayXd variances(double growth, Index count);

  Widening() { assign(0); }

  [[nodiscard]] double growth() const { return growth_; }
  /// For each stretch, the inverse of its relative variance.
  [[nodiscard]] const Eigen::ArrayXf& weights() const { return weights_; }
  void assign(double growth);
  /// From the details, which start at `first`, and their present precisions times `scale`.
  void draw(Rng& rng, const std::vector<std::uint8_t>& stretches,
            const std::vector<double>& residual, const std::vector<double>& precisions, Index first,
            double scale);

 private:
  double growth_ = 0;
  Eigen::ArrayXf weights_;
};

}  // namespace longwave
