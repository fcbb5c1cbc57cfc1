#pragma once
#include <Eigen/Core>

#include "support/fft.hpp"

namespace longwave {

/// The orthonormal cosine transform (DCT-II) of n values and its inverse, both in place. Keep one
/// to reuse its tables, and use it from one thread at a time.
class CosineTransform {
 public:
  explicit CosineTransform(Index n);

  void forward(double* values);
  void inverse(double* values);

 private:
  RealFft fft_;
  Eigen::VectorXcd turns_;
  Eigen::VectorXd reordered_;
};

}  // namespace longwave
