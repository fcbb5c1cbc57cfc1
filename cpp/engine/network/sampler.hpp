#pragma once
#include <memory>
#include <vector>

#include "engine/network/guess.hpp"

namespace longwave::network {

/// One site's own problem, over its own span. The network gives it its slope.
struct Site {
  Design design;
  Observations observations;
  Place place;
};

/// The model of a network, bound to its data. docs/networks.md describes it.
///
/// Its members are the sites and then the shared series. Each is a series of the adaptive method.
/// A draw holds those of the sites and of the regional series, one after another.
class NetworkSampler final : public Sampler {
 public:
  /// `shared` has no columns, and a row for each of the network's points.
  NetworkSampler(std::vector<Site> sites, const Design& shared, int threads);
  /// From parts that are ready, with the sites' samplers first.
  NetworkSampler(std::vector<std::unique_ptr<AdaptiveSampler>> members, std::vector<Place> places,
                 Common first, double spread_scale);

  [[nodiscard]] std::unique_ptr<Step> start(Rng& rng) const override;

  [[nodiscard]] Index site_count() const { return first.loadings.cols(); }
  [[nodiscard]] Index factor_count() const { return first.loadings.rows(); }

  std::vector<std::unique_ptr<AdaptiveSampler>> members;
  /// One for each member. A shared series has no unit.
  std::vector<Place> places;
  /// Where chains start.
  Common first;
  /// Of the half-Cauchy prior on the slopes' spread.
  double spread_scale = 0;

 private:
  void add_shared(const Design& shared, const VectorXd& own_scales);
};

struct NetworkPosterior {
  /// The sites', and then the regional series'. A site's noise is only that of its own.
  std::vector<Posterior> parts;
  /// For each draw: the slopes' spread; and for all sites in turn, the loading on the regional
  /// series, the own slope less the regional one, and the share of the noise that is shared.
  std::vector<double> common;
  Index factors = 0;
};

NetworkPosterior fit(std::vector<Site> sites, const Design& shared, RunSettings settings, Job& job);

}  // namespace longwave::network
