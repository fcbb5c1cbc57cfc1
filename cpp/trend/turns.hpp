#pragma once
#include "trend/feature_kinds.hpp"

namespace longwave {

/// Jumps or bends, at any time.
///
/// Within a gap the likelihood sees one as a straight bridge between the observations on either
/// side. That is the same model, since the missing values are free, but those values then cannot
/// hold the feature in place.
class Turns : public FeatureKind {
 public:
  void propose(Rng& rng, Feature& feature) const final { feature.position = sites_.draw(rng); }
  [[nodiscard]] double proposal_ratio(const Feature& feature) const final {
    return sites_.ratio_to_uniform(feature.position);
  }
  [[nodiscard]] double weight(const Feature& feature) const final {
    return sites_.weight(feature.position);
  }
  bool nudge(Rng& rng, const Feature& from, Feature& to) const final;
  void transform(const Grid& grid, Feature& feature) const final;
  /// The least-squares line of the feature's true shape, at unit height.
  [[nodiscard]] Line line_of(const Feature& feature) const {
    return line_of(shape(feature.position));
  }
  /// Adds the feature's second differences, from which two running sums give its true shape.
  void add_curvature(const Feature& feature, double* out) const;

  /// Whether the feature enters with its own slope, as it must if the slope without it has a prior.
  bool keeps_slope = false;

 protected:
  /// A weighted sum of two hinges, each zero up to its place and rising by 1 a step from there.
  struct Hinges {
    std::array<Index, 2> places;
    std::array<double, 2> weights;
  };

  /// `local` is how strongly nudges keep to short steps.
  Turns(const DefaultPrior::Features& prior, std::size_t tries, const Eigen::VectorXd& observed,
        Sites sites, double local);
  [[nodiscard]] virtual Hinges shape(Index position) const = 0;

  Index n_;
  Sites sites_;

 private:
  [[nodiscard]] Line line_of(const Hinges& hinges) const;

  double local_;
  /// The observations on either side of each gap.
  std::vector<std::array<Index, 2>> banks_;
};

/// Wavelets need dozens of coefficients for a jump, and at that price long memory is the cheaper
/// explanation of a modest one. As a feature it costs two numbers, and stays sharp.
class Jumps final : public Turns {
 public:
  /// `series` only guides proposals.
  Jumps(const DefaultPrior::Features& prior, const Eigen::VectorXd& observed,
        const std::vector<double>& series, const GivenTurns& given);

 private:
  [[nodiscard]] Hinges shape(Index position) const override {
    return {{position - 1, position}, {1, -1}};
  }
};

/// Changes of slope. A unit height changes it by 1 over the length of the record.
class Bends final : public Turns {
 public:
  Bends(const DefaultPrior::Features& prior, const Eigen::VectorXd& observed,
        const GivenTurns& given)
      : Turns(prior, 4, observed, Sites::for_bends(observed, given), 0.5) {}

 private:
  [[nodiscard]] Hinges shape(Index position) const override {
    return {{position, position}, {1 / static_cast<double>(n_), 0}};
  }
};

}  // namespace longwave
