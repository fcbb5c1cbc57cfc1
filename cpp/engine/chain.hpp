#pragma once
// The one chain loop: warm-up, threads, run length, progress, interruption and storage.
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "posterior/posterior.hpp"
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
  /// Appends the present draw.
  virtual void record(Scalars& scalars) const = 0;
  [[nodiscard]] virtual Snapshot snapshot() const { return {}; }
  /// As `Posterior::unsolved_gaps`, since the chain began.
  [[nodiscard]] virtual Index unsolved_gaps() const { return 0; }
  /// Writes a draw of the trend, and its mean given the rest of the state (a draw will do), each
  /// of length `Sampler::size`. Called for a thinned subset of the draws.
  virtual void draw_trend(Rng& rng, float* draw, double* mean) = 0;
};

/// A model bound to its data. Chains share it and never change it.
class Sampler {
 public:
  Sampler(Index size, bool has_free_trend, Index default_warmup)
      : size(size), has_free_trend(has_free_trend), default_warmup(default_warmup) {}
  virtual ~Sampler() = default;
  /// A chain at a dispersed starting point.
  [[nodiscard]] virtual std::unique_ptr<Step> start(Rng& rng) const = 0;

  Index size;
  /// False if the level and the slope say all there is to say about the trend.
  bool has_free_trend;
  Index default_warmup;
  /// The places among the noise's values that need not have mixed.
  std::vector<Index> hidden;
  /// Likewise among the coefficients.
  std::vector<Index> hidden_columns;
  /// Over all chains, where their length is left open.
  Index most_draws = 200'000;
};

struct RunSettings {
  int chains = 4;
  /// Per chain. If unset, chains run until every parameter has 400 effective draws and an
  /// R-hat below 1.01, or until a cap.
  std::optional<Index> draws;
  std::optional<Index> warmup;
  std::uint64_t seed = 0;
  /// Separates runs that share a seed.
  std::uint64_t stream = 0;
  int threads = 1;
  bool keep_trend = true;
  /// How many values will be held for each point of a kept draw, which limits their number.
  Index kept_weight = 1;
};

/// The result depends on the seed and stream, and not on the number of threads.
Posterior run_chains(const Sampler& sampler, const RunSettings& settings, Job& job);

}  // namespace longwave
