#pragma once
#include <cstdint>
#include <vector>

#include "engine/exact/completions.hpp"

namespace longwave::exact {

/// Importance sampling for the flexible spectrum under steady noise. Sets of bends are drawn from
/// their prior once, for all series. Each has its own evenly spaced values of d, at a random
/// offset, of which a series evaluates only those that matter to it.
class BentSpectra {
 public:
  BentSpectra(Evidence& evidence, std::uint64_t seed);

  /// Makes and weighs the evidence's leaves, and leaves it with the series completed. Returns the
  /// effective number of draws, or zero if there are too many gaps, or the posterior lies too far
  /// from the prior to get enough.
  double integrate(const Observations& observations, Rng& rng);
  /// The series with its gaps as they were last drawn, if it had any.
  [[nodiscard]] const Eigen::VectorXd& completed() const { return completions_.values(); }

 private:
  struct Spectrum {
    /// With the first of its values of d.
    std::vector<double> point;
    /// The log of the prior's sum over those values.
    double log_total;
    /// How much the bends add to the d of the nearest power law.
    double shift;
  };

  /// The leaves of one spectrum under one completion, which end here.
  struct Strand {
    std::size_t end;
    bool is_bent;
    Index completion;
  };
  /// How many strands there are without bends and with them, and how many completions they share.
  struct Counts {
    Index straight = 0, bent = 0, completions = 0;
  };

  void add_spectrum();
  void restart();
  /// Finds roughly where the posterior of a series with gaps lies, for the completions to aim at.
  bool aim(const Observations& observations, Rng& rng);
  void add_strands(Counts more, Rng& rng);
  /// Evaluates the values of d about one that should be near the peak. `gain` is added to their log
  /// densities.
  void climb(Evidence& evidence, Index spectrum, double gain);
  double weigh();

  Evidence& evidence_;
  Completions completions_;
  Rng rng_;
  Index steps_;
  double lowest_, spacing_;
  /// By band: the weights in a least-squares fit of d to a log spectrum.
  std::vector<double> fit_of_d_;
  /// Those without bends come first.
  std::vector<Spectrum> spectra_;
  /// For the series in hand.
  std::vector<Strand> strands_;
  Counts counts_;
  double gap_share_ = 0;
  /// The highest log densities without bends and with them, and d at the former.
  double best_straight_ = 0, best_bent_ = 0, d_ = 0;
};

}  // namespace longwave::exact
