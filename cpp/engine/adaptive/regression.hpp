#pragma once
#include <array>
#include <vector>

#include "engine/adaptive/covariance.hpp"

namespace longwave {

/// The coefficients of the design's working columns, drawn with the trend integrated out.
///
/// Forced columns have flat priors, as has the one that is in from each run of variants. A column
/// under selection is in with a learned probability, and then has a normal coefficient whose
/// variance is learned too, which gives Cauchy tails.
class Regression {
 public:
  explicit Regression(const AdaptiveDesign& design);

  /// Writes transformed data less the fitted columns. `residual` may be `data` itself.
  void subtract_fit(const Grid& grid, const std::vector<double>& data,
                    std::vector<double>& residual) const;
  /// Draws every coefficient, and keeps `residual` in step.
  void draw_coefficients(Rng& rng, const Covariance& covariance,
                         const std::vector<double>& precisions, std::vector<double>& residual);
  void draw_selection_prior(Rng& rng, double scale);
  /// The included coefficients' prior variance is proportional to the scale, so they bear on it.
  void add_evidence(NoiseEvidence& evidence) const;

  [[nodiscard]] const std::vector<double>& coefficients() const { return coefficients_; }
  [[nodiscard]] double inclusion_rate() const { return inclusion_rate_; }
  [[nodiscard]] double slab_variance() const { return slab_variance_; }
  void assign(std::vector<double> coefficients, double inclusion_rate, double slab_variance);

 private:
  static constexpr int kMostTogether = 8;

  /// Some columns' weighted products with each other (lower triangle) and with the residual that
  /// leaves them out.
  struct Group {
    int size = 0;
    std::array<Index, kMostTogether> columns{};
    std::array<std::array<double, kMostTogether>, kMostTogether> gram{};
    std::array<double, kMostTogether> score{};
  };

  void measure(const Covariance& covariance, const std::vector<double>& precisions,
               const std::vector<double>& residual, Group& group);
  void draw_forced(Rng& rng, double scale, Group& group) const;
  void pick_variants(Rng& rng, const std::array<Index, 2>& run, Group& group) const;
  static void draw_variant(Rng& rng, double scale, Group& group);
  void draw_selected(Rng& rng, double scale, Group& group) const;
  /// Takes the group's new coefficients from its `score`.
  void commit(const Covariance& covariance, const Group& group, std::vector<double>& residual);
  [[nodiscard]] double included_count() const;
  [[nodiscard]] double included_energy() const;

  const AdaptiveDesign& design_;
  std::vector<double> coefficients_;
  double inclusion_rate_;
  double slab_variance_ = 1;
  std::vector<double> whitened_residual_;
  std::array<std::vector<double>, kMostTogether> whitened_columns_;
};

}  // namespace longwave
