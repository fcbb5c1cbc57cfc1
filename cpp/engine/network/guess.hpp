#pragma once
#include <vector>

#include "engine/network/member.hpp"

namespace longwave::network {

/// Where a site lies among the network's points, and the network's unit in the site's own.
struct Place {
  Index start, size;
  double unit;
  /// The unit is that of the Gaussian values, for which it was divided by about their gain.
  double gain = 1;
};

/// What the sites have in common, on their Gaussian scales.
struct Common {
  /// What a site takes from that.
  [[nodiscard]] VectorXd offset(Index site, const Place& place) const {
    const VectorXd sum = series.middleRows(place.start, place.size) * loadings.col(site) +
                         slopes[site] * centred_times(place.size);
    return sum.array() - sum.mean();
  }

  /// (n, factors). Each is noise and a line. The first also holds the rest of the regional trend.
  MatrixXd series;
  /// (factors, sites).
  MatrixXd loadings;
  /// Each site's, beyond what it takes from the series and without its own jumps.
  VectorXd slopes;
};

/// A rough fit to each site's trend and noise, which settles the number of factors: one more for
/// each principal component that stands above those of independent sites.
Common guess_common(const std::vector<VectorXd>& sites, const std::vector<Place>& places, Index n);

}  // namespace longwave::network
