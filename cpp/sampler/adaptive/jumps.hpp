#pragma once
#include <vector>

#include "sampler/adaptive/covariance.hpp"
#include "sampler/adaptive/gap_pattern.hpp"
#include "sampler/adaptive/jump_sites.hpp"

namespace longwave {

/// The trend's jumps, whose number, places and heights are drawn by reversible-jump steps.
///
/// Wavelets need dozens of coefficients for a jump, and that price makes long memory the cheaper
/// explanation of a modest one. As a part of its own a jump costs two numbers, and stays sharp.
/// Heights are Cauchy and places uniform. Each jump enters less its own least-squares line, so that
/// it does not compete with the level and the slope.
class JumpSampler {
 public:
  struct Jump {
    /// The first point at the new height.
    Index position = 0;
    double height = 0;
    StepCoefficients column;
  };

  JumpSampler(const AdaptiveDesign& design, const JumpSites& sites);

  /// Transforms the jumps to a grid and subtracts them from transformed data.
  void subtract_fit(const Grid& grid, std::vector<double>& residual);
  void add_fit(std::vector<float>& coefficients) const;
  /// Moves, adds and removes jumps with the rest of the trend integrated out.
  void draw(Rng& rng, const Covariance& covariance, std::vector<double>& residual);
  /// Redraws the places of jumps inside gaps, where only the unknown values could hold them back,
  /// by moving those values along. Returns what must be added to the line's slope.
  double slide_within_gaps(Rng& rng, const GapPattern& gaps, std::vector<double>& series);
  /// Draws the variances that make the heights normal, and adds what they say of the scale.
  void add_evidence(Rng& rng, double scale, NoiseEvidence& evidence) const;

  [[nodiscard]] const std::vector<Jump>& jumps() const { return jumps_; }
  void assign(std::vector<Jump> jumps) { jumps_ = std::move(jumps); }
  /// The jumps' least-squares slope, which is zero unless the wavelet is Haar's.
  [[nodiscard]] double slope() const;

 private:
  /// The normal likelihood of a jump's height, with that jump left out of the residual.
  struct HeightFit {
    double mean;
    double spread;
  };

  void transform(const Grid& grid, Jump& jump) const;
  HeightFit fit_height(const Covariance& covariance, const std::vector<double>& residual,
                       const Jump& jump, double in_residual);
  void shift(const Jump& jump, double height, std::vector<double>& residual);
  static double log_evidence(double height, HeightFit fit, double scale);
  void try_move(Rng& rng, const Covariance& covariance, std::vector<double>& residual);
  void try_birth(Rng& rng, const Covariance& covariance, std::vector<double>& residual);
  void try_death(Rng& rng, const Covariance& covariance, std::vector<double>& residual);
  [[nodiscard]] double log_birth_ratio(const Jump& jump, HeightFit fit, double scale,
                                       std::size_t others) const;
  [[nodiscard]] double unit_slope(Index position) const;

  const AdaptiveDesign& design_;
  const JumpSites& sites_;
  /// A line has Haar details, so with that wavelet a jump keeps its slope.
  bool detrended_;
  std::vector<Jump> jumps_;
  Jump candidate_;
  /// (n,) 1 but for active details, which hold their inverse multipliers during `draw`.
  std::vector<float> shares_;
  std::vector<double> whitened_residual_, whitened_column_;
};

}  // namespace longwave
