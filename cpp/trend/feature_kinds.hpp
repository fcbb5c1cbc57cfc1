#pragma once
#include <array>
#include <vector>

#include "likelihood/grid.hpp"
#include "support/prior.hpp"
#include "trend/sites.hpp"

namespace longwave {

/// A mean over the record, and a least-squares slope per grid step.
struct Line {
  double level = 0, slope = 0;
};

/// A part of the trend with a place and a height of its own. It enters less its own level and
/// slope, so that it does not compete with them; under Haar's wavelet, where the slope is not one
/// coefficient, it keeps its slope.
struct Feature {
  /// In grid steps. For a jump, the first point at the new height.
  Index position = 0;
  /// For a swell. Both are uniform on (0, 1) a priori.
  double width = 0;
  double form = 0;
  double height = 0;
  SparseCoefficients column;
  /// For a jump or a bend, what was taken out of its column.
  Line removed;
};

inline void remove_line(const Grid& grid, SparseCoefficients& column) {
  std::fill_n(column.leading.begin(), grid.line_has_details() ? 1 : 2, 0);
}

/// The prior on one kind of feature, and how to propose and transform one.
class FeatureKind {
 public:
  /// `tries` is how many births and deaths to try in a sweep.
  FeatureKind(const DefaultPrior::Features& prior, std::size_t tries)
      : prior(prior), tries(tries) {}
  virtual ~FeatureKind() = default;
  /// The Cauchy scale of a feature's height, in units of the root of the noise's scale.
  [[nodiscard]] virtual double typical_height(const Feature& /*feature*/) const {
    return prior.height;
  }
  /// What multiplies the prior odds of a feature, for its place.
  [[nodiscard]] virtual double weight(const Feature& /*feature*/) const { return 1; }
  /// Proposes all but the height of a new feature.
  virtual void propose(Rng& rng, Feature& feature) const = 0;
  /// The density of `propose` over that of the prior. Zero where the prior rules the feature out.
  [[nodiscard]] virtual double proposal_ratio(const Feature& feature) const = 0;
  /// A symmetric step. Returns false if it leaves the record.
  virtual bool nudge(Rng& rng, const Feature& from, Feature& to) const = 0;
  /// Writes the feature's column at unit height.
  virtual void transform(const Grid& grid, Feature& feature) const = 0;

  /// Features that stand far above their neighbours, for chains to start with. If the tree took
  /// them first, it would be slow to give them up.
  [[nodiscard]] const std::vector<Feature>& obvious() const { return obvious_; }

  DefaultPrior::Features prior;
  std::size_t tries;

 protected:
  std::vector<Feature> obvious_;
};

/// A single wild point. It belongs to the noise: it is kept out of the trend, and does not count
/// towards the noise's variance or memory.
class Spikes final : public FeatureKind {
 public:
  Spikes(const Eigen::VectorXd& observed, const std::vector<double>& series);
  /// Whether some of the obvious ones are side by side.
  [[nodiscard]] bool has_runs() const;

  void propose(Rng& rng, Feature& feature) const override { feature.position = sites_.draw(rng); }
  [[nodiscard]] double proposal_ratio(const Feature& feature) const override {
    return sites_.ratio_to_uniform(feature.position);
  }
  bool nudge(Rng& /*rng*/, const Feature& /*from*/, Feature& /*to*/) const override {
    return false;
  }
  void transform(const Grid& grid, Feature& feature) const override;

 private:
  Sites sites_;
};

/// A smooth hump or short wave, too broad for the tree and too local for a few polynomials: a
/// Gaussian or one of its first three derivatives, or a blend of two neighbours among those.
class Swells final : public FeatureKind {
 public:
  /// A swell's typical height is a few times what noise with this spectrum has at its width.
  Swells(const Eigen::VectorXd& observed, const std::vector<double>& frequencies,
         const std::vector<float>& spectrum);

  [[nodiscard]] double typical_height(const Feature& feature) const override;
  void propose(Rng& rng, Feature& feature) const override;
  [[nodiscard]] double proposal_ratio(const Feature& feature) const override;
  bool nudge(Rng& rng, const Feature& from, Feature& to) const override;
  void transform(const Grid& grid, Feature& feature) const override;

 private:
  /// The Gaussian's standard deviation, in grid steps.
  [[nodiscard]] double spread(const Feature& feature) const;

  Index n_;
  /// The number of observations before each point.
  std::vector<std::int32_t> seen_;
  /// At the narrowest and the widest.
  std::array<double, 2> log_spreads_;
  std::array<double, 2> log_heights_{};
};

}  // namespace longwave
