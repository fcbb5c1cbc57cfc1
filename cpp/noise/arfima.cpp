#include "noise/arfima.hpp"

#include <algorithm>
#include <locale>
#include <sstream>
#include <stdexcept>

#include "noise/partial_autocorrelation.hpp"

namespace longwave {

std::unique_ptr<NoiseComponent> Arfima::parse(const std::string& text) {
  if (text == "white") return std::make_unique<Arfima>(0, 0.0, 0);
  std::istringstream in(text);
  in.imbue(std::locale::classic());
  const auto skip = [&](const std::string& word) {
    return std::all_of(word.begin(), word.end(),
                       [&](char letter) { return in.peek() == letter && in.get() == letter; });
  };
  int p = 0, q = 0;
  std::optional<double> d;
  const bool matches = skip("arfima(") && in >> p && skip(",") &&
                       (skip("d") || in >> d.emplace()) && skip(",") && in >> q && skip(")") &&
                       in.peek() == EOF && p >= 0 && q >= 0;
  return matches ? std::make_unique<Arfima>(p, d, q) : nullptr;
}

Arfima::Arfima(int p, std::optional<double> d, int q, std::string alias)
    : ar_order(p), fixed_d(d), ma_order(q), alias_(std::move(alias)) {
  if (std::max(p, q) > 24) {
    throw std::invalid_argument("noise may have AR and MA orders of at most 24; lower them.");
  }
  if (d && !(*d > -0.5 && *d < 1.5)) {
    throw std::invalid_argument("A fixed d in noise must lie between -0.5 and 1.5.");
  }
}

std::string Arfima::spelling() const {
  if (!alias_.empty()) return alias_;
  if (order() == 0 && fixed_d == 0.0) return "white";
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(15);
  out << "arfima(" << ar_order << ',';
  fixed_d ? out << *fixed_d + 0.0 : out << 'd';
  out << ',' << ma_order << ')';
  return out.str();
}

std::vector<NoiseComponent::Parameter> Arfima::parameters() const {
  std::vector<Parameter> list;
  if (!fixed_d) list.push_back({"d", -0.5, 1.5});
  for (int i = 1; i <= ar_order; ++i) list.push_back({"ar" + std::to_string(i), -1, 1});
  for (int i = 1; i <= ma_order; ++i) list.push_back({"ma" + std::to_string(i), -1, 1});
  return list;
}

void Arfima::to_values(double* point) const {
  const ArfimaShape partials = shape(point);
  const std::vector<double> ar = stationary_ar(partials.ar), ma = invertible_ma(partials.ma);
  std::copy(ma.begin(), ma.end(), std::copy(ar.begin(), ar.end(), point + first_ar()));
}

ArfimaShape Arfima::shape(const double* values) const {
  const double* ar = values + first_ar();
  return {memory(values), {ar, ar + ar_order}, {ar + ar_order, ar + order()}};
}

std::optional<double> Arfima::propose_leap(Rng& rng, Index n, double* point) const {
  const bool by_ar = rng.uniform() < 0.5;
  if (fixed_d || (by_ar ? ar_order : ma_order) != 1) return std::nullopt;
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
  double& term = point[first_ar() + (by_ar ? 0 : ar_order)];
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

// The lag past which the AR filter's impulse response has died away.
Index Arfima::settling_lag(const double* values, Index most) const {
  const double* ar = values + first_ar();
  std::vector<double> response{1.0};
  Index last_large = 0;
  for (Index lag = 1; lag <= std::min(most, last_large + ar_order); ++lag) {
    double next = 0;
    for (Index i = 0; i < std::min<Index>(ar_order, lag); ++i) {
      next += ar[i] * response[lag - 1 - i];
    }
    response.push_back(next);
    if (std::abs(next) > 1e-15) last_large = lag;
  }
  return last_large;
}

std::vector<double> Arfima::variogram(const double* values, Index n) const {
  ArfimaShape own = shape(values);
  if (own.d < 0.5) return stationary_variogram(arfima_autocovariance(own, n));
  // The variogram's second difference is the autocovariance of the increments.
  own.d -= 1;
  const Eigen::VectorXd covariance = arfima_autocovariance(own, n);
  std::vector<double> halves(n);
  double rise = covariance[0] / 2;
  for (Index h = 1; h < n; ++h) {
    halves[h] = halves[h - 1] + rise;
    rise += covariance[h];
  }
  return halves;
}

}  // namespace longwave
