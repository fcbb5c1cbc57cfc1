#pragma once
#include <functional>
#include <memory>
#include <vector>

#include "engine/adaptive/design.hpp"
#include "engine/adaptive/metropolis.hpp"
#include "engine/adaptive/spectrum_moves.hpp"
#include "likelihood/block_factor.hpp"
#include "noise/prior.hpp"
#include "trend/coarse_prior.hpp"

namespace longwave {

/// All that the noise's parameters need to know of the data, once signal is integrated out.
struct NoiseEvidence {
  /// By class: the sum of squared residuals, each divided by its state's variance multiplier.
  std::vector<double> energy;
  /// The residual of the coarse block.
  std::vector<double> block;
  /// Further normal terms whose variance is proportional to the scale.
  double other_count = 0;
  double other_energy = 0;
};

/// The noise's shape and scale and the prior on the trend's smooth part: everything that sets the
/// variance of a coefficient but its state in the tree. No update's cost depends on n.
class NoiseBlock {
 public:
  NoiseBlock(const AdaptiveDesign& design, const NoisePrior& prior);

  /// Evaluates the variances on another grid. Stays and returns false if they are not valid there.
  bool move_to(const Grid& grid);
  /// Sets the parameters and evaluates them on the present grid. Returns whether they are valid.
  bool assign(const std::vector<double>& point, double scale, const CoarsePrior& smooth);

  /// Jumps to the best of some random shapes, so that a chain starts near the main mode.
  void search(Rng& rng, const NoiseEvidence& evidence);
  /// Metropolis steps on the shape, with the scale integrated out. Follow with `draw_scale`.
  void draw_shape(Rng& rng, const NoiseEvidence& evidence, bool warming_up);
  /// The count and the energy of all the evidence but the details.
  std::pair<double, double> beyond_details(const NoiseEvidence& evidence);
  void draw_scale(Rng& rng, const NoiseEvidence& evidence);
  void rescale(double ratio) { scale_ *= ratio; }
  /// `roots` gives the log likelihood of the details, given the probabilities of the roots' states.
  /// `odds_share` multiplies the prior odds of a curve.
  void draw_coarse_prior(Rng& rng, const NoiseEvidence& evidence,
                         const std::function<double(const StateArray&)>& roots, int steps,
                         double odds_share = 1);

  [[nodiscard]] const std::vector<double>& point() const { return now_.point; }
  /// Every variance below is in units of this.
  [[nodiscard]] double scale() const { return scale_; }
  [[nodiscard]] double variance(Index klass) const { return now_.table[klass]; }
  /// The upper triangle of the block's noise covariance, by rows.
  [[nodiscard]] const float* block_noise() const { return &now_.table[grid_->table.class_count()]; }
  [[nodiscard]] double block_noise_variance(Index i) const { return block_variance(now_, i); }
  [[nodiscard]] const CoarsePrior& coarse_prior() const { return smooth_; }
  [[nodiscard]] const std::vector<float>& smooth_variances() const { return smooth_variances_; }
  /// Of the block's noise and smooth trend together.
  [[nodiscard]] const BlockFactor& block_factor() const { return now_.factor; }
  /// The noise's spectrum at the design's frequency nodes.
  [[nodiscard]] const std::vector<float>& spectrum() const { return now_.spectrum; }

 private:
  struct Evaluation {
    std::vector<double> point, values;
    std::vector<float> spectrum, table;
    BlockFactor factor;
    /// The share of each variance that is known white noise, were its spectrum flat.
    double known = 0;
    BandScores bands;
  };

  void write_curve_variances(const CoarsePrior& curve, std::vector<float>& out) const;
  bool evaluate(Evaluation& at) const;
  [[nodiscard]] double block_variance(const Evaluation& at, Index i) const;
  double block_energy(const BlockFactor& factor, const NoiseEvidence& evidence);
  double block_energy_without_slope(const BlockFactor& factor);
  double total_energy(const Evaluation& at, const NoiseEvidence& evidence);
  [[nodiscard]] double total_count(const NoiseEvidence& evidence) const;
  /// Also writes the bands' scores, if the spectrum is flexible.
  double log_posterior(Evaluation& at, const NoiseEvidence& evidence);
  void write_band_scores(Evaluation& at, double scale) const;
  /// Returns the log posterior where they end.
  double move_bends(Rng& rng, const NoiseEvidence& evidence, double current, Index steps,
                    bool climbing);

  const AdaptiveDesign& design_;
  const NoisePrior& prior_;
  const Grid* grid_;
  /// Whether the shape and scale are drawn with the slope, one coefficient, integrated out.
  bool frees_slope_;
  double slope_precision_ = 1;
  /// The coordinates that `proposal_` moves, and their values.
  std::vector<Index> plain_;
  std::vector<double> plain_now_, plain_next_;
  LearnedProposal proposal_;
  std::unique_ptr<SpectrumMoves> bends_;
  Evaluation now_, next_;
  double scale_ = 1;
  CoarsePrior smooth_;
  std::vector<float> smooth_variances_, proposed_variances_;
  std::vector<double> whitened_, line_, ratios_;
};

}  // namespace longwave
