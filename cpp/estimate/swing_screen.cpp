#include "estimate/swing_screen.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "estimate/outliers.hpp"
#include "noise/flexible.hpp"
#include "support/cosine_transform.hpp"

namespace longwave {
namespace {

using Eigen::ArrayXd;
using Eigen::VectorXd;

/// The slowest cosines belong to the trend.
constexpr Index kFirstCosine = 3, kBandsPerOctave = 12;
/// No real spectrum is smooth to better than about this share, however long the record.
constexpr double kRoughness = 0.1;
/// The background has a small bend at every step in log frequency. Together they vary as much as
/// the prior's few bends do.
constexpr double kCornerStep = 0.9, kChangeSpread = 0.22;
constexpr int kWidths = 4, kStrengths = 3;
/// The step between candidates' log angles, over their width.
constexpr double kAngleStep = 1.0, kLongestAngleStep = 0.25;
/// Below these odds of a swing, the chain has none.
constexpr double kLeastOdds = 0.25;
/// The range takes in candidates within this log likelihood, and this log angle, of the best.
constexpr double kNegligible = 6, kReach = 0.7;

}  // namespace

SwingScreen::SwingScreen(Index n) : n_(n), whole_(SwingRange::whole(n)) {
  if (!whole_.is_open()) return;
  lay_bands();
  lay_background();
  add_candidates();
}

void SwingScreen::lay_bands() {
  const double growth = std::log(2.0) / kBandsPerOctave;
  for (Index k = kFirstCosine; k + 1 < n_;
       k += std::max<Index>(2, std::lround(growth * static_cast<double>(k)))) {
    starts_.push_back(k);
  }
  const auto bands = static_cast<Index>(starts_.size());
  starts_.push_back(n_);
  versines_.resize(bands);
  weights_.resize(bands);
  for (Index b = 0; b < bands; ++b) {
    const auto middle = static_cast<double>(starts_[b] + starts_[b + 1] - 1) / 2;
    versines_[b] = 2 * std::pow(std::sin(kPi * middle / static_cast<double>(2 * n_)), 2);
    weights_[b] =
        1 / (2 / static_cast<double>(starts_[b + 1] - starts_[b]) + kRoughness * kRoughness);
  }
}

void SwingScreen::lay_background() {
  const auto [lowest, highest] = Flexible::corner_range(n_);
  const auto terms = 3 + static_cast<Index>((highest - lowest) / kCornerStep);
  shapes_.resize(versines_.size(), terms);
  precisions_.resize(terms);
  precisions_.head(2) << 0, 1;
  shapes_.col(0).setOnes();
  shapes_.col(1) = versines_.log();
  for (Index k = 2; k < terms; ++k) {
    const double corner = std::exp(2 * (highest - kCornerStep * static_cast<double>(k - 2)));
    shapes_.col(k) = versines_.unaryExpr([&](double at) { return Flexible::bend(at, corner); });
    precisions_[k] = std::max(1.0, kPrior.spectrum.slow_corner / std::sqrt(corner)) /
                     (kChangeSpread * kChangeSpread);
  }
  Eigen::MatrixXd information = precisions_.asDiagonal();
  for (Index b = 0; b < shapes_.rows(); ++b)
    information += weights_[b] * shapes_.row(b).transpose().lazyProduct(shapes_.row(b));
  const Eigen::LLT<Eigen::MatrixXd> factor(information);
  covariance_.resize(terms, terms);
  for (Index k = 0; k < terms; ++k) covariance_.col(k) = factor.solve(VectorXd::Unit(terms, k));
}

// The bound comes from letting the background give way to each candidate by least squares, which
// does not depend on the series.
void SwingScreen::add_candidates() {
  for (int width = 0; width < kWidths; ++width) {
    const double share = (width + 0.5) / kWidths, span = whole_.fastest - whole_.slowest;
    const double step =
        std::min(kAngleStep * std::exp(whole_.at(0.5, share, 0).log_width), kLongestAngleStep);
    const int angles = 1 + static_cast<int>(span / step);
    for (int angle = 0; angle < angles; ++angle) {
      for (int strength = 0; strength < kStrengths; ++strength) {
        candidates_.push_back(
            whole_.at((angle + 0.5) / angles, share, (strength + 0.5) / kStrengths));
        log_priors_.push_back(std::log(kPrior.swings.odds / (kWidths * kStrengths * angles)));
      }
    }
  }
  const Index bands = shapes_.rows(), terms = shapes_.cols();
  constants_.resize(static_cast<Index>(candidates_.size()));
  factors_.resize(constants_.size(), bands + terms);
  VectorXd logs(bands), weighted(bands), sums(terms), given(terms);
  for (Index c = 0; c < constants_.size(); ++c) {
    const Swing::Gain gain(candidates_[c]);
    logs = versines_.unaryExpr([&](double at) { return std::log(gain(at)); });
    weighted = weights_ * logs.array();
    sums.noalias() = shapes_.transpose() * weighted;
    given.noalias() = covariance_ * sums;
    logs.noalias() -= shapes_ * given;
    constants_[c] = log_priors_[c] - (weights_ * logs.array()).sum() -
                    given.dot(precisions_.cwiseProduct(given)) / 2;
    factors_.row(c).head(bands) = (weights_ * (1 - (-logs.array()).exp())).cast<float>();
    factors_.row(c).tail(terms) = precisions_.cwiseProduct(given).cast<float>();
  }
}

// Fisher scoring, from least squares on the logs. A band far too loud would overshoot.
double SwingScreen::fit_background(const ArrayXd& powers, VectorXd& coefficients) const {
  const auto step_for = [&](const VectorXd& scores) -> VectorXd {
    return covariance_ * (shapes_.transpose() * scores - precisions_.cwiseProduct(coefficients));
  };
  coefficients.setZero(shapes_.cols());
  coefficients += step_for(weights_ * powers.log() + 0.5);
  for (int round = 0;; ++round) {
    const ArrayXd logs = shapes_ * coefficients, ratios = powers * (-logs).exp();
    if (round == 6) {
      return -(weights_ * (logs + ratios)).sum() -
             coefficients.dot(precisions_.cwiseProduct(coefficients)) / 2;
    }
    const VectorXd step = step_for(weights_ * (ratios - 1));
    coefficients += step / std::max(1.0, (shapes_ * step).cwiseAbs().maxCoeff());
  }
}

ArrayXd SwingScreen::powers_of(const VectorXd& cosines) const {
  ArrayXd powers(shapes_.rows());
  for (Index b = 0; b < powers.size(); ++b)
    powers[b] = cosines.segment(starts_[b], starts_[b + 1] - starts_[b]).array().square().mean();
  return powers;
}

double SwingScreen::rough_odds(const VectorXd& cosines) const {
  if (candidates_.empty()) return 0;
  const ArrayXd powers = powers_of(cosines);
  if (!(powers.minCoeff() > 0)) return 0;
  VectorXd coefficients;
  fit_background(powers, coefficients);
  Eigen::VectorXf fit(factors_.cols());
  fit.head(powers.size()) = (powers * (-(shapes_ * coefficients).array()).exp()).cast<float>();
  fit.tail(coefficients.size()) = coefficients.cast<float>();
  return (constants_ + (factors_ * fit).cast<double>().array()).exp().sum();
}

ArrayXd SwingScreen::log_odds(const ArrayXd& powers) const {
  ArrayXd fits(constants_.size());
  VectorXd coefficients;
  for (Index c = 0; c < fits.size(); ++c) {
    const ArrayXd gains = versines_.unaryExpr(Swing::Gain(candidates_[c]));
    fits[c] = log_priors_[c] + fit_background(powers / gains, coefficients) -
              (weights_ * gains.log()).sum();
  }
  return fits - fit_background(powers, coefficients);
}

SwingRange SwingScreen::range_around_best(const ArrayXd& fits) const {
  Index best = 0;
  const double least = fits.maxCoeff(&best) - kNegligible;
  SwingRange range{HUGE_VAL, -HUGE_VAL, HUGE_VAL};
  for (Index c = 0; c < fits.size(); ++c) {
    const Swing& own = candidates_[c];
    if (fits[c] < least || std::abs(own.log_angle - candidates_[best].log_angle) > kReach) continue;
    // With room for what lies between candidates, and for a peak that filled gaps have blunted.
    const double margin = 1.5 * std::min(std::exp(own.log_width), kLongestAngleStep);
    range = {std::min(range.slowest, own.log_angle - margin),
             std::max(range.fastest, own.log_angle + margin),
             std::min(range.narrowest, own.log_width - 0.8)};
  }
  range.slowest = std::max(range.slowest, whole_.slowest);
  range.fastest = std::min(range.fastest, whole_.fastest);
  range.narrowest = std::max(std::min(range.narrowest, SwingRange::widest(range.fastest) - 0.4),
                             whole_.narrowest);
  return range;
}

SwingRange SwingScreen::range_in(std::vector<double> noise) const {
  constexpr double kWild = 5;
  if (candidates_.empty()) return {};
  for (const Index i : find_outliers(noise.data(), nullptr, n_, kWild))
    noise[i] = noise[i > 0 ? i - 1 : 1];
  CosineTransform(n_).forward(noise.data());
  const VectorXd cosines = Eigen::Map<VectorXd>(noise.data(), n_);
  if (!(rough_odds(cosines) > kLeastOdds / 2)) return {};
  const ArrayXd fits = log_odds(powers_of(cosines));
  return fits.exp().sum() > kLeastOdds ? range_around_best(fits) : SwingRange();
}

}  // namespace longwave
