#pragma once
#include <Eigen/Core>

#include "noise/model.hpp"
#include "support/cosine_transform.hpp"

namespace longwave {

/// What a unit innovation adds to the noise 0 to `count` - 1 steps later, for any of its values.
/// For one thread at a time.
class MovingWeights {
 public:
  MovingWeights(const NoiseModel& model, Index count);

  Eigen::VectorXd operator()(const double* values);

 private:
  const NoiseModel& model_;
  RealFft fft_;
  Index frequency_count_;
  Frequencies<double> frequencies_;
  CosineTransform cosines_;
  /// Without it, weights that never die away would wrap round.
  Eigen::ArrayXd damping_;
};

}  // namespace longwave
