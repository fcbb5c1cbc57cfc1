#include "engine/adaptive/season.hpp"

#include <algorithm>
#include <cmath>

#include "support/prior.hpp"

namespace longwave {
namespace {

constexpr Index kPhaseBins = 24;
constexpr Index kMostHarmonics = 3;
/// A wavelet's energy is spread over about this share of its spacing, as a standard deviation.
constexpr double kEnergySpread = 0.5;

double fading(double period, Index harmonic, Index rung) {
  const double angle = 2 * kPi * static_cast<double>(harmonic) / period *
                       std::ldexp(kEnergySpread, static_cast<int>(rung));
  return std::exp(-angle * angle / 2);
}

}  // namespace

// Rung 0 is the series itself, whose variance must stay positive.
Phases::Phases(double period) : period(period) {
  Index rungs = 0, harmonics = 0;
  while (period > 0 && fading(period, 1, rungs) > 0.1) ++rungs;
  while (period > 0 && harmonics < kMostHarmonics && fading(period, harmonics + 1, 1) > 0.4)
    ++harmonics;
  waves.setZero(rungs * kPhaseBins + 1, 2 * harmonics);
  for (Index slot = 0; slot + 1 < waves.rows(); ++slot) {
    for (Index h = 1; h <= harmonics; ++h) {
      const double angle = 2 * kPi * static_cast<double>(h * (slot % kPhaseBins)) / kPhaseBins;
      const double size = slot < kPhaseBins ? 1 : fading(period, h, slot / kPhaseBins);
      waves(slot, 2 * h - 2) = static_cast<float>(size * std::cos(angle));
      waves(slot, 2 * h - 1) = static_cast<float>(size * std::sin(angle));
    }
  }
}

std::vector<std::uint16_t> Phases::slots_of(const Grid& grid) const {
  std::vector<std::uint16_t> slots(grid.basis.size());
  grid.for_each_detail([&](Index index, double time, int rung) {
    const Index bin = std::llround(time / period * kPhaseBins) % kPhaseBins;
    slots[index] = static_cast<std::uint16_t>(std::min(rung * kPhaseBins + bin, waves.rows() - 1));
  });
  return slots;
}

Season::Season(const Phases& phases) : phases_(phases) { assign({}); }

bool Season::assign(const Eigen::VectorXf& terms) {
  Eigen::ArrayXf variances = Eigen::ArrayXf::Ones(phases_.waves.rows());
  if (terms.size() > 0) variances += phases_.waves.lazyProduct(terms).array();
  if (!(variances.minCoeff() > kPrior.loudness.quietest_season)) return false;
  terms_ = terms;
  weights_ = variances.inverse();
  return true;
}

Eigen::ArrayXf Season::prior_spreads() const {
  return Eigen::ArrayXf::NullaryExpr(phases_.waves.cols(), [](Index term) {
    const Index harmonic = 1 + term / 2;
    return static_cast<float>(kPrior.loudness.season_spread / static_cast<double>(harmonic));
  });
}

double Season::log_posterior() const {
  const double fit =
      (counts_ * weights_.log().cast<double>() - energies_ * weights_.cast<double>()).sum() / 2;
  if (is_steady()) return fit;
  const Eigen::ArrayXf spreads = prior_spreads();
  return fit + std::log(kPrior.loudness.season_odds) -
         ((terms_.array() / spreads).square() / 2 + spreads.log()).sum();
}

void Season::draw(Rng& rng, const std::vector<std::uint16_t>& slots, const float* squares,
                  Index first) {
  counts_.setZero(weights_.size());
  energies_.setZero(weights_.size());
  for (Index i = first; i < static_cast<Index>(slots.size()); ++i) {
    counts_[slots[i]] += 1;
    energies_[slots[i]] += squares[i];
  }
  // The posterior of a faint profile is close to this normal law, since the waves are orthogonal.
  const Eigen::VectorXf counts = counts_.cast<float>(),
                        excess = (energies_ - counts_).cast<float>();
  const Eigen::ArrayXf spreads = ((phases_.waves.cwiseAbs2().transpose() * counts).array() / 2 +
                                  prior_spreads().square().inverse())
                                     .rsqrt();
  Eigen::ArrayXf centre = (phases_.waves.transpose() * excess).array() / 2 * spreads.square();
  centre /= std::max(1.0F, -(phases_.waves * centre.matrix()).minCoeff() / 0.8F);
  const auto log_proposal = [&](const Eigen::VectorXf& terms) {
    return terms.size() == 0
               ? 0
               : -(((terms.array() - centre) / spreads).square() / 2 + spreads.log()).sum();
  };
  const auto noise = [&] {
    return Eigen::ArrayXf(
        spreads.unaryExpr([&](float spread) { return spread * static_cast<float>(rng.normal()); }));
  };
  double current = log_posterior();
  const auto attempt = [&](const Eigen::VectorXf& next, double hastings) {
    const Eigen::VectorXf previous = terms_;
    if (!assign(next)) return;
    if (const double proposed = log_posterior();
        proposed - current + hastings > -rng.exponential()) {
      current = proposed;
    } else {
      assign(previous);
    }
  };
  const Eigen::VectorXf other = is_steady() ? Eigen::VectorXf(centre + noise()) : Eigen::VectorXf();
  attempt(other, log_proposal(terms_) - log_proposal(other));
  for (int step = 0; step < 4 && !is_steady(); ++step) {
    const auto reach = static_cast<float>(rng.uniform());
    attempt(terms_.array() + reach * noise(), 0);
  }
}

}  // namespace longwave
