#include "noise/durbin_levinson.hpp"

#include <stdexcept>
#include <utility>

#include "support/dot.hpp"
#include "support/parallel.hpp"

namespace longwave {

DurbinLevinson::DurbinLevinson(Eigen::VectorXd autocovariance)
    : autocovariance_(std::move(autocovariance)),
      newest_first_(autocovariance_.size()),
      oldest_first_(autocovariance_.size()),
      variance_(autocovariance_[0]) {}

double DurbinLevinson::predict(const double* series) const {
  return dot(weights().data(), series, t_);
}

void DurbinLevinson::step() {
  if (t_ % 256 == 0) throw_if_stopped();
  const double partial =
      (autocovariance_[t_ + 1] - predict(autocovariance_.data() + 1)) / variance_;
  variance_ *= (1 - partial) * (1 + partial);
  if (!(variance_ > 0)) {
    throw std::domain_error("The noise is too close to a unit root to compute with.");
  }
  simd::vectorised([partial, count = t_, forward = newest_first_.data(),
                    backward = oldest_first_.tail(t_).data()] {
    for (Index i = 0; i < count; ++i) {
      const double front = forward[i];
      forward[i] -= partial * backward[i];
      backward[i] -= partial * front;
    }
  });
  newest_first_[t_++] = partial;
  oldest_first_[oldest_first_.size() - t_] = partial;
}

}  // namespace longwave
