#pragma once
#include <cstdint>
#include <vector>

#include "engine/exact/evidence.hpp"

namespace longwave::exact {

/// Importance sampling for the flexible spectrum under steady noise. Sets of bends are drawn from
/// their prior once, for all series. Each has its own evenly spaced values of d, at a random
/// offset, of which a series evaluates only those that matter to it.
class BentSpectra {
 public:
  BentSpectra(Evidence& evidence, std::uint64_t seed);

  /// Makes and weighs the evidence's leaves. Returns the effective number of draws, or zero if the
  /// posterior lies too far from the prior to get enough.
  double integrate();

 private:
  struct Spectrum {
    /// With the first of its values of d.
    std::vector<double> point;
    /// The log of the prior's sum over those values.
    double log_total;
    /// How much the bends add to the d of the nearest power law.
    double shift;
  };

  void add_spectrum();
  /// Evaluates the values of d about one that should be near the peak, and raises `best`.
  void climb(Index spectrum, double d, double& best);
  double weigh();

  Evidence& evidence_;
  Rng rng_;
  Index steps_;
  double lowest_, spacing_;
  /// By band: the weights in a least-squares fit of d to a log spectrum.
  std::vector<double> fit_of_d_;
  /// Those without bends come first.
  std::vector<Spectrum> spectra_;
  /// Where the leaves of each spectrum end, for the series in hand.
  std::vector<std::size_t> ends_;
};

}  // namespace longwave::exact
