#pragma once
#include <Eigen/Core>
#include <array>

#include "family/family.hpp"

namespace longwave {

/// The mean of what is seen where the latent value is `centre + effects[j] + spread * noise[j]`,
/// over all j (Duan's smearing), as a function of the centre and the spread.
///
/// It is tabulated by one short convolution for each of up to three spreads, so making it costs
/// O(samples), and each use O(1).
class Smearing {
 public:
  using Span = std::array<double, 2>;

  /// For centres and spreads within those spans.
  Smearing(const Family& family, const Eigen::ArrayXd& effects, const Eigen::ArrayXd& noise,
           Span centres, Span spreads = {1, 1});

  [[nodiscard]] double operator()(double centre, double spread = 1) const;
  [[nodiscard]] double slope(double centre, double spread) const {
    return ((*this)(centre + step_ / 2, spread) - (*this)(centre - step_ / 2, spread)) / step_;
  }

 private:
  double first_, step_ = 1;
  Span spreads_;
  /// (centres, spreads).
  Eigen::ArrayXXd means_;
};

inline Smearing::Span span_of(const Eigen::ArrayXd& values) {
  return {values.minCoeff(), values.maxCoeff()};
}

}  // namespace longwave
