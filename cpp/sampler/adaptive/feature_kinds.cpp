#include "sampler/adaptive/feature_kinds.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "sampler/adaptive/tune.hpp"

namespace longwave {
namespace {

void remove_line(const Grid& grid, SparseCoefficients& column) {
  std::fill_n(column.leading.begin(), grid.line_has_details() ? 1 : 2, 0);
}

}  // namespace

FeatureKind::Prior Jumps::prior() const { return {TUNE(JUMP0, 0.3), TUNE(JUMP1, 0.5), 64, TUNE(HEIGHT, 4)}; }

void Jumps::propose(Rng& rng, Feature& feature) const { feature.position = sites_.draw(rng); }

double Jumps::proposal_ratio(const Feature& feature) const {
  return static_cast<double>(n_ - 1) * sites_.probability(feature.position);
}

bool Jumps::nudge(Rng& rng, const Feature& from, Feature& to) const {
  const double u = rng.uniform();
  const double reach = std::pow(static_cast<double>(n_), u * u * u);
  to.position = from.position + (rng.uniform() < 0.5 ? -1 : 1) *
                                    (1 + static_cast<Index>(reach * rng.exponential()));
  return to.position >= 1 && to.position < n_;
}

void Jumps::transform(const Grid& grid, Feature& feature) const {
  grid.steps(feature.position, feature.column);
  remove_line(grid, feature.column);
}

FeatureKind::Prior Swells::prior() const { return {TUNE(SWELL0, 0.7), TUNE(SWELL1, 1.0), 12, TUNE(SWELLH, 1.5)}; }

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
  return to.position >= 0 && to.position < n_;
}

double Swells::spread(const Feature& feature) const {
  const double widest = static_cast<double>(n_) * TUNE(WIDEST, 0.25);
  const double narrowest = std::max(static_cast<double>(n_) / TUNE(NARROW, 64), TUNE(NARROWPTS, 3));
  return narrowest * std::pow(widest / narrowest, feature.width);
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
  const IntervalTransform::Samples& samples = grid.transform.samples();
  const auto centre = static_cast<float>(feature.position);
  const auto inverse_spread = static_cast<float>(1 / spread(feature));
  std::array<float, IntervalTransform::Samples::kMost> values;
  simd::vectorised([&] {
    for (Index i = 0; i < samples.size; i += simd::kLanes) {
      const simd::Floats z = (simd::load(&samples.positions[i]) - centre) * inverse_spread;
      const simd::Floats exponent = -0.5F * z * z;
      const simd::Floats polynomial = terms[0] + z * (terms[1] + z * (terms[2] + z * terms[3]));
      const simd::Floats value = polynomial * simd::exp(exponent) * simd::load(&samples.weights[i]);
      simd::store(&values[i], exponent > -25.0F ? value : simd::Floats{});
    }
  });
  grid.transform.forward_samples(values.data());
  feature.column.leading.assign(values.begin(), values.begin() + samples.size);
  remove_line(grid, feature.column);
}

}  // namespace longwave
