#include "engine/adaptive/departures.hpp"

#include <cmath>

#include "support/prior.hpp"
#include "support/robust_sd.hpp"

namespace longwave {

Departures::Departures(const Observations& observations) : rows_(observations.rows) {
  const auto count = static_cast<Index>(rows_.size());
  for (Index first = 0, end = 0; first < count; first = end) {
    while (end < count && rows_[end].point == rows_[first].point) ++end;
    if (end > first + 1) shared_.push_back({first, end});
    count_ += static_cast<double>(end - first - 1);
  }
  if (shared_.empty()) return;
  Eigen::VectorXd values(count);
  for (Index i = 0; i < count; ++i) values[i] = rows_[i].value;
  residual = of(values);
  const Eigen::VectorXd rises = values.tail(count - 1) - values.head(count - 1);
  const double spread = robust_sd(rises.data(), count - 1, 4096);
  prior_square_ = (spread > 0 ? spread * spread : rises.squaredNorm() / count_) / 4;
  assign(prior_square_, std::vector<double>(shared_.size(), 1));
}

Eigen::VectorXd Departures::of(const Eigen::VectorXd& values) const {
  Eigen::VectorXd departures = Eigen::VectorXd::Zero(shared_.empty() ? 0 : values.size());
  for (const auto [first, end] : shared_) {
    double mean = 0;
    for (Index i = first; i < end; ++i) mean += rows_[i].share * values[i];
    for (Index i = first; i < end; ++i) departures[i] = values[i] - mean;
  }
  return departures;
}

void Departures::assign(double variance, const std::vector<double>& factors) {
  variance_ = variance;
  precisions_.setZero(residual.size());
  for (std::size_t k = 0; k < shared_.size(); ++k) {
    const auto [first, end] = shared_[k];
    for (Index i = first; i < end; ++i)
      precisions_[i] = rows_[i].share * static_cast<double>(end - first) / (variance * factors[k]);
  }
}

void Departures::rescale(double ratio) {
  variance_ *= ratio;
  precisions_ /= ratio;
}

void Departures::draw(Rng& rng) {
  if (shared_.empty()) return;
  const double freedom = kPrior.own_freedom;
  std::vector<double> factors;
  double energy = prior_square_;
  for (const auto [first, end] : shared_) {
    const auto size = static_cast<double>(end - first);
    double squares = 0;
    for (Index i = first; i < end; ++i)
      squares += rows_[i].share * size * residual[i] * residual[i];
    factors.push_back((freedom + squares / variance_) / 2 / rng.gamma((freedom + size - 1) / 2));
    energy += squares / factors.back();
  }
  assign(energy / 2 / rng.gamma((count_ + 1) / 2), factors);
}

}  // namespace longwave
