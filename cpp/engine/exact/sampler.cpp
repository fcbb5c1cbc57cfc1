#include "engine/exact/sampler.hpp"

#include <algorithm>
#include <cmath>

#include "engine/exact/octaves.hpp"

namespace longwave::exact {
namespace {

constexpr Index kDefaultDraws = 2000;  // over all chains
constexpr Index kCompletions = 12;

/// What the draws of all chains are made from.
struct Source {
  Evidence& evidence;
  Lattice& lattice;
  /// For each leaf that has been drawn, the Cholesky factor of its coefficients' covariance.
  std::vector<Eigen::MatrixXd> roots;
  std::vector<Octaves> octaves;

  const Eigen::MatrixXd& root(Index leaf) {
    if (roots[leaf].size() == 0) roots[leaf] = evidence.root(leaf);
    return roots[leaf];
  }
};

class IndependentStep final : public Step {
 public:
  explicit IndependentStep(Source& source)
      : source_(source), normals_(source.evidence.design().column_count()) {}

  void advance(Rng& rng, bool /*warming_up*/) override {
    const Evidence& evidence = source_.evidence;
    const LinearDesign& design = evidence.design();
    source_.lattice.draw({rng.uniform(), rng.uniform(), rng.uniform()}, draw_);
    const double spread = std::sqrt(draw_noise(evidence, draw_, rng, noise_));
    const Leaf& leaf = evidence.leaves[draw_.leaf];
    for (double& value : normals_) value = spread * rng.normal();
    working_ = source_.root(draw_.leaf).transpose().lazyProduct(normals_);
    level_ =
        leaf.level + spread * std::sqrt(std::max(leaf.node->level_variance, 0.0)) * rng.normal();
    for (Index j = 0; j < working_.size(); ++j) {
      level_ -= leaf.node->level_slopes[j] * working_[j];
      working_[j] += evidence.coefficients(draw_.leaf)[j];
      level_ -= design.to_mean[j] * working_[j];
    }
    coefficients_ = design.to_original.lazyProduct(working_);
    completion_ = rng.below(static_cast<Index>(source_.octaves.size()));
  }

  void record(Scalars& scalars) const override {
    const bool has_slope = source_.evidence.design().has_slope;
    scalars.noise.insert(scalars.noise.end(), noise_.begin(), noise_.end());
    scalars.level.push_back(level_);
    if (has_slope) scalars.slope.push_back(coefficients_[0]);
    scalars.coefficients.insert(scalars.coefficients.end(),
                                coefficients_.begin() + (has_slope ? 1 : 0), coefficients_.end());
    scalars.trend_size.push_back(0);
    for (const Octaves::Row& row : source_.octaves[completion_].rows) {
      scalars.octave_count.push_back(row.count);
      scalars.octave_fitted.push_back(row.fitted);
      scalars.octave_observed.push_back(row.observed);
      scalars.octave_ratio.push_back(row.ratio);
    }
  }

  void draw_trend(Rng& /*rng*/, float* /*draw*/, double* /*mean*/) override {}

 private:
  Source& source_;
  Lattice::Draw draw_;
  std::vector<double> noise_;
  Eigen::VectorXd normals_, working_, coefficients_;
  double level_ = 0;
  Index completion_ = 0;
};

/// Its chains fill tables that they share, so they must run on one thread.
class IndependentSampler final : public Sampler {
 public:
  explicit IndependentSampler(Source& source)
      : Sampler(source.evidence.design().size(), false, 0), source_(source) {}
  [[nodiscard]] std::unique_ptr<Step> start(Rng& /*rng*/) const override {
    return std::make_unique<IndependentStep>(source_);
  }

 private:
  Source& source_;
};

}  // namespace

double draw_noise(const Evidence& evidence, const Lattice::Draw& draw, Rng& rng,
                  std::vector<double>& values) {
  const NoisePrior& prior = evidence.prior();
  const Leaf& leaf = evidence.leaves[draw.leaf];
  const double total = prior.write_values(draw.point, values).total;
  const std::optional<double> scale = prior.implied_scale(draw.point);
  const double chi_squared = scale ? 1 : 2 * rng.gamma(evidence.freedom() / 2);
  const double first = scale ? *scale / total : std::exp(draw.log_energy) / chi_squared;
  for (const NoiseModel::Part& part : prior.model().parts()) values[part.variance] *= first;
  return leaf.node->variance.value_or(leaf.energy / chi_squared);
}

std::optional<Posterior> sample(const LinearDesign& design, const Observations& observations,
                                const RunSettings& settings, Job& job) {
  Evidence evidence(design);
  Lattice lattice(evidence);
  if (!evidence.take(observations) || !lattice.integrate()) return std::nullopt;
  Source source{evidence, lattice, std::vector<Eigen::MatrixXd>(evidence.leaves.size()), {}};
  // The chains take the substreams from zero up.
  Rng rng(settings.seed, settings.stream, ~std::uint64_t{0});
  const Index mode = evidence.heaviest();
  for (Index i = 0; i < (observations.complete() ? 1 : kCompletions); ++i) {
    source.octaves.emplace_back(evidence, evidence.leaves[mode], evidence.residual(mode, rng));
  }
  RunSettings own = settings;
  own.draws =
      settings.draws.value_or(std::max<Index>(kDefaultDraws / std::max(settings.chains, 1), 500));
  own.warmup = 0;
  own.threads = 1;
  return run_chains(IndependentSampler(source), own, job);
}

}  // namespace longwave::exact
