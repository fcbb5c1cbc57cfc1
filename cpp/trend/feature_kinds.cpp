#include "trend/feature_kinds.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "trend/rises.hpp"

namespace longwave {

Spikes::Spikes(const Eigen::VectorXd& observed, const std::vector<double>& series)
    : FeatureKind(kPrior.spikes, 2), sites_(Sites::for_spikes(series, observed)) {
  const Rises rises(series, observed);
  const auto add = [&](Index i, double height) {
    if (obvious_.size() < prior.most) obvious_.push_back({rises.place(i), 0, 0, height, {}, {}});
  };
  for (Index i = 3; i + 3 < rises.size(); ++i) {
    const double height = (rises[i] - rises[i + 1]) / 2;
    const bool returns = std::abs(height) > 3 * std::abs(rises[i] - height);
    if (returns && rises.stands_out(height, i, 2)) add(i, height);
  }
  // A short run of them is sought in the values themselves, since a given step may take its edge.
  constexpr Index kLongestRun = 5;
  const Rises seen({observed.begin(), observed.end()}, observed);
  for (Index i = 3; i + kLongestRun + 3 < seen.size(); ++i) {
    double inside = 0;
    for (Index length = 2; length <= kLongestRun; ++length) {
      inside = std::max(inside, std::abs(seen[i + length - 1]));
      const double height = (seen[i] - seen[i + length]) / 2;
      const bool returns = std::abs(height) > 3 * std::max(inside, std::abs(seen[i] - height));
      for (Index k = 0; returns && seen.stands_out(height, i, length + 1) && k < length; ++k)
        add(i + k, height);
    }
  }
  // Left to chance, a wild point at an end is often taken for a jump and an opposite wild point.
  const Index last = rises.size() - 1;
  for (const auto [i, inward] : {std::array<Index, 2>{0, 1}, {last, -1}}) {
    const auto rise = [&](Index k) { return inward > 0 ? -rises[k + 1] : rises[last - k]; };
    const bool alone = std::abs(rise(0)) > 2.5 * std::max(std::abs(rise(1)), std::abs(rise(2)));
    if (alone && rises.is_large(rise(0))) add(i, rise(0));
  }
}

bool Spikes::has_runs() const {
  const auto are_neighbours = [](const Feature& a, const Feature& b) {
    return b.position == a.position + 1;
  };
  return std::adjacent_find(obvious_.begin(), obvious_.end(), are_neighbours) != obvious_.end();
}

void Spikes::transform(const Grid& grid, Feature& feature) const {
  grid.sparse().spike(feature.position, feature.column);
}

Swells::Swells(const Eigen::VectorXd& observed, const std::vector<double>& frequencies,
               const std::vector<float>& spectrum)
    : FeatureKind(kPrior.swells, 10),
      n_(observed.size()),
      seen_(n_ + 1),
      log_spreads_{std::log(std::max(static_cast<double>(n_) / kPrior.narrowest_swell, 3.0)),
                   std::log(static_cast<double>(n_) / kPrior.widest_swell)} {
  for (Index i = 0; i < n_; ++i) seen_[i + 1] = seen_[i] + (std::isnan(observed[i]) ? 0 : 1);
  const double richness = std::min(1.0, static_cast<double>(n_) / kPrior.rich_length);
  prior.first_odds *= richness;
  prior.further_odds *= std::sqrt(richness);
  for (std::size_t end = 0; end < 2; ++end) {
    // A swell's main frequency is about the inverse of its spread, and its squared length is about
    // the spread.
    const auto distance = [&](double frequency) {
      return std::abs(std::log(frequency) + log_spreads_[end]);
    };
    const auto nearest =
        std::min_element(frequencies.begin(), frequencies.end(),
                         [&](double a, double b) { return distance(a) < distance(b); });
    const double variance = spectrum[nearest - frequencies.begin()];
    log_heights_[end] = std::log(prior.height) + (std::log(variance) - log_spreads_[end]) / 2;
  }
}

double Swells::typical_height(const Feature& feature) const {
  return std::exp(log_heights_[0] + feature.width * (log_heights_[1] - log_heights_[0]));
}

void Swells::propose(Rng& rng, Feature& feature) const {
  feature.position = rng.below(n_);
  feature.width = rng.uniform();
  feature.form = rng.uniform();
}

bool Swells::nudge(Rng& rng, const Feature& from, Feature& to) const {
  const double u = rng.uniform();
  const double step = u * u;
  to.width = from.width + 0.15 * step * rng.normal();
  to.form = from.form + 0.3 * step * rng.normal();
  if (to.width < 0 || to.width > 1 || to.form < 0 || to.form > 1) return false;
  // The geometric mean of the two spreads keeps the step symmetric.
  const double reach = 0.7 * step * std::sqrt(spread(from) * spread(to));
  to.position = from.position + std::lround(reach * rng.normal());
  return to.position >= 0 && to.position < n_ && proposal_ratio(to) > 0;
}

// One that lay mostly in a gap could only be made up.
double Swells::proposal_ratio(const Feature& feature) const {
  const auto reach = static_cast<Index>(spread(feature));
  const Index from = std::max<Index>(feature.position - reach, 0);
  const Index to = std::min(feature.position + reach + 1, n_);
  return 2 * Index{seen_[to] - seen_[from]} * n_ >= (to - from) * seen_.back() ? 1 : 0;
}

double Swells::spread(const Feature& feature) const {
  return std::exp(log_spreads_[0] + feature.width * (log_spreads_[1] - log_spreads_[0]));
}

void Swells::transform(const Grid& grid, Feature& feature) const {
  // Hermite polynomials, scaled so that each times the Gaussian peaks near 1.
  static constexpr std::array<std::array<float, 4>, 4> kForms{
      {{1, 0, 0, 0}, {0, 1.65F, 0, 0}, {-1, 0, 1, 0}, {0, -2.17F, 0, 0.725F}}};
  const double blend = 3 * feature.form;
  const auto lower = std::min<std::size_t>(static_cast<std::size_t>(blend), 2);
  const double angle = (blend - static_cast<double>(lower)) * kPi / 2;
  std::array<float, 4> terms{};
  for (std::size_t i = 0; i < terms.size(); ++i) {
    terms[i] = static_cast<float>(std::cos(angle) * kForms[lower][i] +
                                  std::sin(angle) * kForms[lower + 1][i]);
  }
  const IntervalTransform::Samples& samples = grid.transform().samples();
  const auto centre = static_cast<float>(feature.position);
  const auto inverse_spread = static_cast<float>(1 / spread(feature));
  std::array<float, IntervalTransform::Samples::kMost> values;
  simd::vectorised([&] {
    for (Index i = 0; i < samples.size; i += simd::kLanes) {
      const simd::Floats z = (simd::load(&samples.positions[i]) - centre) * inverse_spread;
      const simd::Floats exponent = -0.5F * z * z;
      const simd::Floats polynomial = terms[0] + z * (terms[1] + z * (terms[2] + z * terms[3]));
      const simd::Floats value = polynomial * simd::exp(exponent) * simd::load(&samples.weights[i]);
      simd::store(&values[i], simd::select(exponent > -25.0F, value, {}));
    }
  });
  grid.transform().forward_samples(values.data());
  feature.column.leading.assign(values.begin(), values.begin() + samples.size);
  remove_line(grid, feature.column);
}

}  // namespace longwave
