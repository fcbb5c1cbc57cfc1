#include "engine/network/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "engine/network/prior.hpp"
#include "engine/network/step.hpp"

namespace longwave::network {
namespace {

/// A short chain, whose seed is fixed so that the model is the same in all runs.
std::unique_ptr<Member> pilot_of(const AdaptiveSampler& sampler) {
  Rng rng(0);
  auto pilot = std::make_unique<Member>(sampler, rng);
  pilot->settle(rng);
  for (int sweep = 0; sweep < 20; ++sweep) {
    throw_if_stopped();
    pilot->advance(rng, true);
  }
  return pilot;
}

std::vector<double> listed(const VectorXd& values) { return {values.begin(), values.end()}; }

}  // namespace

NetworkSampler::NetworkSampler(std::vector<std::unique_ptr<AdaptiveSampler>> members,
                               std::vector<Place> places, Common first, double spread_scale)
    : Sampler(0, true, 0),
      members(std::move(members)),
      places(std::move(places)),
      first(std::move(first)),
      spread_scale(spread_scale) {}

// Each site is looked at twice: alone, for a first guess at what all share, and then without that,
// so that what it settles for itself, such as where it may jump, is about its own part.
NetworkSampler::NetworkSampler(std::vector<Site> sites, const Design& shared, int threads)
    : Sampler(0, true, 150), members(sites.size()), places(sites.size()) {
  const auto count = static_cast<Index>(sites.size());
  const Index n = shared.covariates.rows();
  std::vector<std::shared_ptr<const AdaptiveDesign>> designs(count);
  std::vector<VectorXd> alone(count);
  VectorXd scales(count), noises(count);
  const auto look_at = [&](Index i, const VectorXd& offset) {
    sites[i].observations.offset = listed(offset);
    members[i] = std::make_unique<AdaptiveSampler>(designs[i], sites[i].observations);
    auto pilot = pilot_of(*members[i]);
    places[i] = sites[i].place;
    places[i].unit /= places[i].gain = pilot->gain();
    scales[i] = pilot->noise().scale();
    return pilot;
  };
  parallel_for(count, threads, [&](Index i) {
    auto& [design, observations, place] = sites[i];
    if (place.start < 0 || place.start + place.size > n)
      throw std::invalid_argument("A site must lie within its network.");
    design.slope = Design::Slope::given_net;
    designs[i] = std::make_shared<const AdaptiveDesign>(design, false);
    const std::vector<double> filled = GapPattern(observations).filled;
    const double slope = slope_of(Eigen::Map<const VectorXd>(filled.data(), place.size));
    alone[i] = look_at(i, slope * centred_times(place.size))->trend_and_noise();
    observations.prior_energy = kOwnEnergy * scales[i];
    noises[i] = std::sqrt(scales[i]) / places[i].unit;
  });
  std::sort(noises.begin(), noises.end());
  spread_scale = kSpreadScale * noises[count / 2] / static_cast<double>(n);
  first = guess_common(alone, places, n);
  parallel_for(count, threads, [&](Index i) { look_at(i, first.offset(i, places[i])); });
  add_shared(shared, scales);
  for (Index i = 0; i <= count; ++i) size += members[i]->size;
}

void NetworkSampler::add_shared(const Design& shared, const VectorXd& own_scales) {
  const Index n = shared.covariates.rows();
  Design design = shared;
  design.slope = Design::Slope::given;
  for (Index k = 0; k < factor_count(); ++k) {
    double precision = 0;
    for (Index i = 0; i < site_count(); ++i) {
      const double unit = places[i].unit;
      precision += (k == 0 ? unit * unit : loading_breadth(unit)) / own_scales[i] *
                   static_cast<double>(places[i].size) / static_cast<double>(n);
    }
    Observations observations{first.series.col(k), {}};
    observations.offset.resize(n);
    observations.prior_count = 1;
    observations.prior_energy = kSharedEnergy / precision;
    members.push_back(std::make_unique<AdaptiveSampler>(
        std::make_shared<const AdaptiveDesign>(design, false), observations));
    places.push_back({0, n, 0});
    design.trend = TrendKind::linear;
  }
}

std::unique_ptr<Step> NetworkSampler::start(Rng& rng) const {
  return std::make_unique<NetworkStep>(*this, rng);
}

}  // namespace longwave::network
