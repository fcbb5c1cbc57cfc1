#include "noise/prior.hpp"

#include <cmath>
#include <utility>

namespace longwave {

NoisePrior::NoisePrior(NoiseModel model, Index n, double known_variance)
    : model_(std::move(model)), n_(n), known_variance_(known_variance) {}

bool NoisePrior::contains(const std::vector<double>& point) const {
  for (Index i = 0; i < dimension(); ++i) {
    const NoiseComponent::Parameter& range = model_.parameters()[i];
    if (!(point[i] > range.lower && point[i] < range.upper)) return false;
  }
  return true;
}

double NoisePrior::log_density(const std::vector<double>& point) const {
  double total = 0;
  for (const NoiseModel::Part& part : model_.parts()) {
    total += part.component->log_prior(point.data() + part.shape, n_);
  }
  for (Index i = model_.shape_count(); i < dimension(); ++i) {
    total -= std::log(std::cosh(point[i] / 2));
  }
  return total;
}

std::vector<double> NoisePrior::draw(Rng& rng) const {
  std::vector<double> point(dimension());
  for (const NoiseModel::Part& part : model_.parts())
    part.component->draw(rng, n_, point.data() + part.shape);
  for (Index i = model_.shape_count(); i < dimension(); ++i) {
    point[i] = 2 * std::log(std::tan(rng.uniform() * kPi / 2));
  }
  return point;
}

NoisePrior::Shares NoisePrior::write_values(const std::vector<double>& point,
                                            std::vector<double>& values) const {
  const double later = model_.write_values(point.data(), values);
  const double known = known_variance_ > 0 ? (1 + later) * std::exp(point.back()) : 0;
  return {known, 1 + (later + known)};
}

std::optional<double> NoisePrior::implied_scale(const std::vector<double>& point) const {
  if (known_variance_ == 0) return std::nullopt;
  return known_variance_ * (1 + std::exp(-point.back()));
}

std::vector<double> NoisePrior::values(const std::vector<double>& point, double scale) const {
  std::vector<double> values;
  const double first = scale / write_values(point, values).total;
  for (const NoiseModel::Part& part : model_.parts()) values[part.variance] *= first;
  return values;
}

}  // namespace longwave
