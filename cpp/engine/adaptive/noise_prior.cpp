#include "engine/adaptive/noise_prior.hpp"

#include <algorithm>
#include <cmath>

#include "noise/model.hpp"
#include "noise/partial_autocorrelation.hpp"

namespace longwave {
namespace {

constexpr double kLargestLogVarianceRatio = 35;

}  // namespace

NoisePrior::NoisePrior(const NoiseSpec& spec, double known_variance)
    : spec_(spec),
      known_variance_(known_variance),
      first_ar_(spec.fixed_d ? 0 : 1),
      bounded_(first_ar_ + spec.ar_order + spec.ma_order),
      ratios_((spec.plus_white ? 1 : 0) + (known_variance > 0 ? 1 : 0)) {}

double NoisePrior::lower(Index i) const {
  return i < first_ar_ ? memory_range(spec_.family).lower : -upper(i);
}

double NoisePrior::upper(Index i) const {
  if (i < first_ar_) return memory_range(spec_.family).upper;
  return i < bounded_ ? 1 : kLargestLogVarianceRatio;
}

bool NoisePrior::contains(const std::vector<double>& point) const {
  for (Index i = 0; i < dimension(); ++i) {
    if (!(point[i] > lower(i) && point[i] < upper(i))) return false;
  }
  return true;
}

double NoisePrior::log_density(const std::vector<double>& point) const {
  double total = 0;
  for (Index i = bounded_; i < dimension(); ++i) total -= std::log(std::cosh(point[i] / 2));
  return total;
}

std::vector<double> NoisePrior::draw(Rng& rng) const {
  std::vector<double> point(dimension());
  for (Index i = 0; i < dimension(); ++i) {
    const double u = rng.uniform();
    point[i] =
        i < bounded_ ? lower(i) + u * (upper(i) - lower(i)) : 2 * std::log(std::tan(u * kPi / 2));
  }
  return point;
}

std::optional<double> NoisePrior::propose_leap(Rng& rng, Index n,
                                               std::vector<double>& point) const {
  const bool by_ar = rng.uniform() < 0.5;
  if (spec_.fixed_d || (by_ar ? spec_.ar_order : spec_.ma_order) != 1) return std::nullopt;
  // The root is near zero, where it is normal, or near one, where its distance is log-uniform.
  constexpr double kNearest = 1e-4;
  constexpr double kFarthest = 0.3;
  const double spread = 2 / std::sqrt(static_cast<double>(n));
  const double log_range = std::log(kFarthest / kNearest);
  const auto near_zero = [&](double root) {
    return -root * root / (2 * spread * spread) - std::log(spread * std::sqrt(2 * kPi));
  };
  const auto near_one = [&](double root) { return -std::log((1 - root) * log_range); };

  const double sign = by_ar ? 1 : -1;
  double& term = point[first_ar_ + (by_ar ? 0 : spec_.ar_order)];
  const double root = sign * term;
  const bool towards_one = rng.uniform() < 0.5;
  if (!towards_one && (1 - root < kNearest || 1 - root > kFarthest)) return std::nullopt;
  const double next =
      towards_one ? 1 - kNearest * std::exp(log_range * rng.uniform()) : spread * rng.normal();
  term = sign * next;
  // The shift in d keeps the ratio of low to high frequencies about as it was.
  const double near = towards_one ? next : root;
  const double far = towards_one ? root : next;
  point[0] += (towards_one ? -sign : sign) * (near - 0.6 * far) + spread / 2 * rng.normal();
  return towards_one ? near_zero(root) - near_one(next) : near_one(root) - near_zero(next);
}

double NoisePrior::white_ratio(const std::vector<double>& point) const {
  return spec_.plus_white ? std::exp(point[bounded_]) : 0;
}

void NoisePrior::write_shape(const std::vector<double>& point, NoiseShape& shape) const {
  shape.d = spec_.fixed_d ? *spec_.fixed_d : point[0];
  const auto first_ma = point.begin() + first_ar_ + spec_.ar_order;
  shape.ar.assign(point.begin() + first_ar_, first_ma);
  shape.ar = stationary_ar(std::move(shape.ar));
  shape.ma.assign(first_ma, first_ma + spec_.ma_order);
  shape.ma = invertible_ma(std::move(shape.ma));
  shape.white_ratio = white_ratio(point);
  if (known_variance_ > 0) shape.white_ratio += (1 + shape.white_ratio) * std::exp(point.back());
}

std::optional<double> NoisePrior::implied_scale(const std::vector<double>& point) const {
  if (known_variance_ == 0) return std::nullopt;
  return known_variance_ * (1 + std::exp(-point.back()));
}

std::vector<std::string> NoisePrior::names() const {
  std::vector<std::string> names;
  if (!spec_.fixed_d) names.emplace_back("d");
  for (int i = 1; i <= spec_.ar_order; ++i) names.push_back("ar" + std::to_string(i));
  for (int i = 1; i <= spec_.ma_order; ++i) names.push_back("ma" + std::to_string(i));
  names.emplace_back("sigma2");
  if (spec_.plus_white) names.emplace_back("sigma2_white");
  return names;
}

double* NoisePrior::record(const std::vector<double>& point, double scale, double* out) const {
  NoiseShape shape;
  write_shape(point, shape);
  if (!spec_.fixed_d) *out++ = shape.d;
  out = std::copy(shape.ar.begin(), shape.ar.end(), out);
  out = std::copy(shape.ma.begin(), shape.ma.end(), out);
  const double sigma2 = scale / (1 + shape.white_ratio);
  *out++ = sigma2;
  if (spec_.plus_white) *out++ = sigma2 * white_ratio(point);
  return out;
}

}  // namespace longwave
