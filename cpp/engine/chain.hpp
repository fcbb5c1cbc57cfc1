#pragma once
// The one chain loop: warm-up, threads, run length, progress, interruption and storage.
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "random/rng.hpp"
#include "support/index.hpp"
#include "support/parallel.hpp"

namespace longwave {

/// The state of one chain.
class Step {
 public:
  virtual ~Step() = default;
  /// Moves to the next draw. Proposals may be tuned only while `warming_up`.
  virtual void advance(Rng& rng, bool warming_up) = 0;
  /// Writes the current value of each of `Sampler::names`.
  virtual void record(double* values) const = 0;
  /// Writes a draw of the trend, and its mean given the rest of the state (a draw will do), each
  /// of length `Sampler::size`. Called for a thinned subset of the draws.
  virtual void draw_trend(Rng& rng, float* draw, double* mean) = 0;
};

/// A model bound to its data. Chains share it and never change it.
///
/// Names, in this order where present: "d", "ar1".., "ma1".., "sigma2", "sigma2_white", "slope"
/// (the trend's least-squares slope per grid step), "beta[0]".. (exactly zero while left out of
/// the model). Names that start with "_" follow and are not shown to users; "_level", the trend's
/// mean over the record, is always among them.
class Sampler {
 public:
  virtual ~Sampler() = default;
  [[nodiscard]] virtual std::vector<std::string> names() const = 0;
  [[nodiscard]] virtual Index size() const = 0;
  /// False if "_level" and "slope" say all there is to say about the trend.
  [[nodiscard]] virtual bool has_free_trend() const = 0;
  [[nodiscard]] virtual Index default_warmup() const = 0;
  /// A chain at a dispersed starting point.
  [[nodiscard]] virtual std::unique_ptr<Step> start(Rng& rng) const = 0;
};

struct RunSettings {
  int chains = 4;
  /// Per chain. If unset, chains run until every shown parameter has 400 effective draws and an
  /// R-hat below 1.01, or until a cap.
  std::optional<Index> draws;
  std::optional<Index> warmup;
  std::uint64_t seed = 0;
  /// Separates the series of a batch that share a seed.
  std::uint64_t stream = 0;
  int threads = 1;
  bool keep_trend = true;
};

struct Run {
  std::vector<std::string> names;
  Index chains = 0;
  Index draws = 0;
  Index warmup = 0;
  /// (names, chains, draws), row-major.
  std::vector<double> values;
  /// (kept, n), row-major.
  std::unique_ptr<float[]> trend_draws;
  /// (kept,) which draw each row of `trend_draws` belongs to, as chain * draws + draw.
  std::vector<Index> trend_draw_index;
  /// (n,), or empty when no trend is kept.
  std::vector<double> trend_mean;
};

/// The result depends on the seed and stream, and not on the number of threads.
Run run_chains(const Sampler& sampler, const RunSettings& settings, Job& job);

}  // namespace longwave
