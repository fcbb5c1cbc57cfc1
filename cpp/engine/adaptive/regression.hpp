#pragma once
#include <array>
#include <vector>

#include "engine/adaptive/covariance.hpp"
#include "engine/adaptive/departures.hpp"

namespace longwave {

/// The coefficients of the design's working columns, drawn with the trend integrated out.
///
/// A column under selection is in with a learned probability, and then has a normal coefficient
/// whose variance is learned too, which gives Cauchy tails. `Block` gives the other priors.
class Regression {
 public:
  /// Keeps the residual of `departures` in step.
  Regression(const AdaptiveDesign& design, Departures& departures);

  /// Writes transformed data less the fitted columns. `residual` may be `data` itself.
  void subtract_fit(const Grid& grid, const std::vector<double>& data,
                    std::vector<double>& residual) const;
  /// Draws every coefficient, and keeps `residual` in step. While `settling` every learned block is
  /// in, since a part of the trend that took its place first would be slow to leave.
  void draw_coefficients(Rng& rng, const Covariance& covariance,
                         const std::vector<double>& precisions, std::vector<double>& residual,
                         bool settling);
  /// Moves the coefficients that are in so as to take up much of a `change` in the series, and of
  /// one that stands in place of the departures' residual. The moves are linear in those.
  /// `variance_ratio`, the noise's scale over the departures' variance, weighs the two.
  void follow(Rng& rng, const Covariance& covariance, const std::vector<double>& precisions,
              std::vector<double>& change, double variance_ratio);
  void draw_selection_prior(Rng& rng, double scale);
  /// The included coefficients' prior variance is proportional to the scale, so they bear on it.
  void add_evidence(NoiseEvidence& evidence) const;

  [[nodiscard]] const std::vector<double>& coefficients() const { return coefficients_; }
  [[nodiscard]] double inclusion_rate() const { return inclusion_rate_; }
  [[nodiscard]] double slab_variance() const { return slab_variance_; }
  std::vector<double>& coefficients() { return coefficients_; }
  /// For each of the design's blocks, its coefficients' variance over the scale. Zero if it is out.
  [[nodiscard]] const std::vector<double>& block_variances() const { return block_variances_; }
  void assign(std::vector<double> coefficients, double inclusion_rate, double slab_variance,
              std::vector<double> block_variances);

 private:
  static constexpr int kTogether = 8, kMostTogether = Block::kMostLearned + 1;

  /// Some columns' weighted products with each other (lower triangle) and with the residual that
  /// leaves them out.
  struct Group {
    int size = 0;
    std::array<Index, kMostTogether> columns{};
    std::array<std::array<double, kMostTogether>, kMostTogether> gram;
    std::array<double, kMostTogether> score{};
  };

  /// `scale` multiplies the departures' precisions.
  void measure(const Covariance& covariance, const std::vector<double>& precisions,
               const std::vector<double>& residual, double scale, Group& group);
  /// Factors the products and whitens the score. Returns the log evidence for the columns.
  static double factor(double scale, Group& group);
  /// Follows `factor`.
  static void draw_factored(Rng& rng, double spread, Group& group);
  void draw_learned(Rng& rng, double scale, std::size_t block, bool settling, Group& group);
  void pick_variants(Rng& rng, const Block& run, Group& group) const;
  static void draw_variant(Rng& rng, double scale, Group& group);
  void draw_selected(Rng& rng, double scale, Group& group) const;
  /// Takes the group's new coefficients from its `score`.
  void commit(const Covariance& covariance, const Group& group, std::vector<double>& residual);
  [[nodiscard]] double included_count() const;
  [[nodiscard]] double included_energy() const;

  const AdaptiveDesign& design_;
  Departures& departures_;
  std::vector<double> coefficients_, block_variances_;
  double inclusion_rate_;
  double slab_variance_ = 1;
  std::vector<double> whitened_residual_;
  std::array<std::vector<double>, kMostTogether> whitened_columns_;
};

}  // namespace longwave
