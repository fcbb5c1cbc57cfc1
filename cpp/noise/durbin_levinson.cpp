#include "noise/durbin_levinson.hpp"

#include <stdexcept>
#include <utility>

#include "support/dot.hpp"
#include "support/parallel.hpp"

namespace longwave {

DurbinLevinson::DurbinLevinson(Eigen::VectorXd autocovariance, double negligible)
    : autocovariance_(std::move(autocovariance)),
      newest_first_(Eigen::VectorXd::Zero(autocovariance_.size())),
      oldest_first_(autocovariance_.size()),
      variance_(autocovariance_[0]),
      negligible_(negligible) {}

double DurbinLevinson::predict(const double* series) const {
  return dot(weights().data(), series + t_ - order_, order_);
}

void DurbinLevinson::step() {
  if (t_ % 256 == 0) throw_if_stopped();
  const double partial =
      (autocovariance_[t_ + 1] - predict(autocovariance_.data() + 1)) / variance_;
  if (std::abs(partial) <= negligible_) {
    ++t_;
    return;
  }
  if (order_ < t_) oldest_first_.tail(t_) = newest_first_.head(t_).reverse();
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
  order_ = t_;
}

}  // namespace longwave
