// A network's step against its own joint distribution.
//
// The regional slope and the coefficients have flat priors, and are put back to zero after each
// sweep. The scales are given proper priors.
#include <cmath>
#include <limits>

#include "engine/network/prior.hpp"
#include "engine/network/step.hpp"
#include "tests/joint_distribution.hpp"
#include "tests/random_problem.hpp"

namespace longwave::network {
namespace {

constexpr Index kNetworkSize = 56;
constexpr double kScaleCount = 8;

double cauchy_draw(Rng& rng) { return rng.normal() / rng.normal(); }

/// Three sites with their own spans, units and a gap each, and two shared series.
NetworkSampler small_network(TrendKind trend) {
  const std::vector<Place> places{
      {0, 50, 1}, {10, 32, 0.6}, {24, 32, 1.5}, {0, kNetworkSize, 0}, {0, kNetworkSize, 0}};
  Common first{MatrixXd(kNetworkSize, 2), MatrixXd::Zero(2, 3), VectorXd::Zero(3)};
  std::vector<std::unique_ptr<AdaptiveSampler>> members;
  for (Index i = 0; i < 5; ++i) {
    const Index n = places[i].size;
    Design design = testing::random_design(n, std::vector<bool>(i < 2 ? 1 : 0),
                                           i < 4 ? trend : TrendKind::linear);
    design.noise = NoiseModel("arfima(0,d,0)");
    design.slope = i < 3 ? Design::Slope::given_net : Design::Slope::given;
    Observations observations = testing::random_observations(n);
    observations.values.array() -= observations.values.mean();
    if (i < 3) observations.values[7] = std::numeric_limits<double>::quiet_NaN();
    if (i >= 3) first.series.col(i - 3) = observations.values;
    observations.offset.resize(n);
    observations.prior_count = observations.prior_energy = kScaleCount;
    members.push_back(std::make_unique<AdaptiveSampler>(
        std::make_shared<AdaptiveDesign>(design, false, 1, 1), observations));
  }
  return {std::move(members), places, first, 0.05};
}

class JointMember : public Member {
 public:
  JointMember(const AdaptiveSampler& sampler, Rng& rng) : Member(sampler, rng) {
    settle(rng);
    for (FeatureSampler& kind : features_) {
      kind.features().assign(holds_spikes(kind) ? 0 : 1, {design_.size() / 3, 0, 0, 1, {}, {}});
    }
  }

  void draw_prior(Rng& rng) {
    const double scale = kScaleCount / 2 / rng.gamma(kScaleCount / 2);
    while (!noise_.assign(sampler_.noise_prior().draw(rng), scale, {})) continue;
    for (FeatureSampler& kind : features_) {
      for (Feature& feature : kind.features())
        feature.height = kind.kind().typical_height(feature) * std::sqrt(scale) * cauchy_draw(rng);
    }
  }

  /// Returns the features and a fresh noise, with no level.
  VectorXd draw_own(Rng& rng) {
    std::vector<double> own(design_.size(), 1), fit(own.size());
    covariance().write_precisions(own.data());
    for (double& value : own) value = std::sqrt(noise_.scale() / value) * rng.normal();
    noise_.block_factor().colour(&own[1]);
    for (FeatureSampler& kind : features_) kind.subtract_fit(*grid_, fit);
    VectorXd series(own.size());
    for (Index i = 1; i < series.size(); ++i) series[i] = own[i] - fit[i];
    series[0] = 0;
    grid_->transform().inverse(series.data(), fit);
    return series;
  }

  /// A shared series has no values to replace.
  void adopt(const VectorXd& offset, const VectorXd& values) {
    regression_.coefficients().assign(design_.column_count(), 0);
    outside_.offset.assign(offset.begin(), offset.end());
    series_.assign(values.begin(), values.end());
    move_to(0);
  }

  void add_statistics(std::vector<double>& values) const {
    values.push_back(std::tanh(std::log(noise_.scale())));
    values.push_back(noise_.point()[0]);
    std::vector<double> own = residual_, precisions(own.size(), 1);
    covariance().write_precisions(precisions.data());
    noise_.block_factor().whiten(&own[1]);
    double rest = 0;
    for (Index i = 1; i < design_.size(); ++i) {
      const double size = std::tanh(own[i] * own[i] * precisions[i] / noise_.scale() / 2);
      if (i < 4) values.push_back(size);
      rest += size;
    }
    values.push_back(rest);
    for (const FeatureSampler& kind : features_) {
      for (const Feature& feature : kind.features()) {
        values.push_back(std::tanh(std::abs(feature.height) / kind.kind().typical_height(feature) /
                                   std::sqrt(noise_.scale())));
      }
    }
  }
};

class NetworkJoint : public NetworkStep {
 public:
  explicit NetworkJoint(const NetworkSampler& sampler, Rng rng = Rng(3))
      : NetworkStep(sampler, rng) {
    for (std::size_t i = 0; i < members_.size(); ++i)
      members_[i] = std::make_unique<JointMember>(*sampler.members[i], rng);
  }

  void draw_prior(Rng& rng) {
    for (Index i = 0; i < sites_ + factors_; ++i) own(i).draw_prior(rng);
    for (Index k = 0; k < factors_; ++k) {
      tilts_[k] = sampler_.spread_scale * cauchy_draw(rng);
      common_.series.col(k) =
          own(sites_ + k).draw_own(rng) + tilts_[k] * centred_times(kNetworkSize);
      own(sites_ + k).adopt(offset_of(sites_ + k), {});
    }
    slope_ = 0;
    spread_ = sampler_.spread_scale * std::abs(cauchy_draw(rng));
    loading_variance_ = kLoadingEnergy / 2 / rng.gamma(kLoadingCount / 2);
    for (Index i = 0; i < sites_; ++i) {
      const double unit = sampler_.places[i].unit, breadth = loading_breadth(unit);
      common_.slopes[i] = unit * spread_ * rng.normal();
      common_.loadings(0, i) = unit + std::sqrt(loading_variance_ * breadth) * rng.normal();
      common_.loadings(1, i) = std::sqrt(breadth) * rng.normal();
    }
  }

  void draw_data(Rng& rng) {
    for (Index i = 0; i < sites_; ++i)
      own(i).adopt(offset_of(i), offset_of(i) + own(i).draw_own(rng));
  }

  std::vector<double> statistics() {
    std::vector<double> values{std::tanh(std::log(spread_ / sampler_.spread_scale) / 2),
                               std::tanh(std::log(loading_variance_ / kLoadingEnergy) / 2)};
    for (const double tilt : tilts_)
      values.push_back(std::tanh(std::log(std::abs(tilt) / sampler_.spread_scale) / 2));
    for (Index i = 0; i < sites_; ++i) {
      const double unit = sampler_.places[i].unit;
      for (const double value : {common_.slopes[i] / (unit * spread_), common_.loadings(1, i),
                                 (common_.loadings(0, i) - unit) / std::sqrt(loading_variance_)}) {
        values.push_back(std::tanh(value));
        values.push_back(std::tanh(value * value));
      }
    }
    for (Index i = 0; i < sites_ + factors_; ++i) own(i).add_statistics(values);
    return values;
  }

  /// `wrong_scale` multiplies that of the prior which the step gives the spread, and `shrinkage`
  /// the sites' own slopes after it.
  void sweep(Rng& rng, bool whole, double wrong_scale = 1, double shrinkage = 1) {
    double& scale = const_cast<NetworkSampler&>(sampler_).spread_scale;
    scale *= wrong_scale;
    whole ? advance(rng, false) : draw_common(rng);
    scale /= wrong_scale;
    for (Index i = 0; i < sites_; ++i)
      common_.slopes[i] = shrinkage * (common_.slopes[i] - sampler_.places[i].unit * slope_);
    slope_ = 0;
  }

 private:
  JointMember& own(Index i) { return static_cast<JointMember&>(*members_[i]); }
};

void check_network(TrendKind trend, bool whole) {
  const NetworkSampler sampler = small_network(trend);
  NetworkJoint joint(sampler);
  testing::check_joint_distribution(
      joint, {900, 10, 1}, [=](NetworkJoint& model, Rng& rng) { model.sweep(rng, whole); },
      [=](NetworkJoint& model, Rng& rng) { model.sweep(rng, whole, 2); },
      [=](NetworkJoint& model, Rng& rng) { model.sweep(rng, whole, 1, 0.85); });
}

LONGWAVE_TEST(network_keeps_its_joint_distribution) { check_network(TrendKind::linear, true); }

// Each member has a jump and a bend, which stay in place as only the common moves are made.
LONGWAVE_TEST(network_keeps_its_joint_distribution_with_the_heights_of_turns) {
  check_network(TrendKind::piecewise, false);
}

}  // namespace
}  // namespace longwave::network
