#include "engine/chain.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "engine/kept_draws.hpp"
#include "posterior/convergence.hpp"

namespace longwave {
namespace {

// A little inside 400 and 1.01, so that rounding in another implementation cannot cross them.
constexpr double kWantedEss = 404;
constexpr double kWantedRHat = 1.0097;
/// Users see functions of the coefficients, such as phases, which may have mixed a little less.
constexpr double kCoefficientMargin = 1.3;
constexpr Index kFirstDraws = 1200;  // over all chains
constexpr Index kMostStoredValues = Index{1} << 25;
constexpr Index kMostWork = Index{1} << 28;  // draws times points

Index divided_up(Index a, Index b) { return (a + b - 1) / b; }

/// Trend draws to keep over all chains: 400 MB of them, but from 80 to 1,000.
Index trend_slots(Index n) { return std::clamp<Index>(100'000'000 / n, 80, 1000); }

struct Chain {
  Rng rng;
  /// Apart from `rng`, so that the parameters' draws are the same whether or not trends are kept.
  Rng trend_rng;
  std::unique_ptr<Step> step;
  KeptDraws kept;
  Scalars scalars;
  Index unsolved_in_warmup = 0;
};

class Runner {
 public:
  Runner(const Sampler& sampler, const RunSettings& settings, Job& job)
      : sampler_(sampler), settings_(settings), job_(job) {
    run_.chains = settings.chains;
    run_.warmup = settings.warmup.value_or(sampler.default_warmup);
  }

  Posterior run() && {
    Index wanted = settings_.draws.value_or(std::max<Index>(kFirstDraws / run_.chains, 100));
    create_chains(wanted);
    job_.total += run_.chains * run_.warmup;
    while (wanted > run_.draws) {
      extend_to(wanted);
      if (!settings_.draws) wanted = draws_needed();
    }
    for (const Chain& chain : chains_) {
      Scalars::for_each_field([&](const char* /*name*/, auto field) {
        std::vector<double>& all = run_.scalars.*field;
        all.insert(all.end(), (chain.scalars.*field).begin(), (chain.scalars.*field).end());
      });
    }
    collect_kept();
    return std::move(run_);
  }

 private:
  void create_chains(Index first_draws) {
    const Index n = settings_.keep_trend && sampler_.has_free_trend ? sampler_.size : 0;
    const Index capacity =
        std::max<Index>(trend_slots(sampler_.size * settings_.kept_weight) / run_.chains, 2);
    // Left uninitialised, so that slots never used take no memory. The chains take turns, so
    // those used lie together.
    if (n > 0) run_.trend_draws.reset(new float[run_.chains * capacity * n]);
    for (Index chain = 0; chain < run_.chains; ++chain) {
      chains_.push_back({Rng(settings_.seed, settings_.stream, 2 * chain),
                         Rng(settings_.seed, settings_.stream, 2 * chain + 1),
                         nullptr,
                         KeptDraws(run_.trend_draws.get() + chain * n, run_.chains * n, capacity, n,
                                   divided_up(first_draws, capacity)),
                         {}});
    }
  }

  void extend_to(Index draws) {
    job_.total += run_.chains * (draws - run_.draws);
    parallel_for(run_.chains, settings_.threads, [&](Index index) {
      // Working on a local copy keeps threads off each other's cache lines.
      Chain chain = std::move(chains_[index]);
      if (!chain.step) {
        chain.step = sampler_.start(chain.rng);
        for (Index i = 0; i < run_.warmup; ++i) advance(chain, true);
        chain.unsolved_in_warmup = chain.step->unsolved_gaps();
      }
      for (Index draw = run_.draws; draw < draws; ++draw) {
        advance(chain, false);
        chain.step->record(chain.scalars);
        if (!std::isfinite(chain.scalars.noise.back() + chain.scalars.level.back())) {
          throw std::domain_error(
              "The sampler broke down, which happens when the model leaves no noise; check that "
              "the series is not an exact function of time or of the covariates.");
        }
        chain.kept.offer(draw, *chain.step, chain.trend_rng);
      }
      chains_[index] = std::move(chain);
    });
    run_.draws = draws;
  }

  void advance(Chain& chain, bool warming_up) {
    throw_if_stopped();
    chain.step->advance(chain.rng, warming_up);
    job_.done.fetch_add(1, std::memory_order_relaxed);
  }

  /// The present length if it is enough or the cap is reached, and otherwise a longer one.
  [[nodiscard]] Index draws_needed() const {
    // Each parameter, as its field and its place among a draw's values there.
    std::vector<std::pair<std::vector<double> Scalars::*, Index>> watched;
    const auto width = [&](auto field) {
      return static_cast<Index>((chains_[0].scalars.*field).size()) / run_.draws;
    };
    for (const auto field : {&Scalars::noise, &Scalars::slope, &Scalars::net_slope,
                             &Scalars::coefficients, &Scalars::of_blocks}) {
      const std::vector<Index>& hidden =
          field == &Scalars::noise ? sampler_.hidden : sampler_.hidden_columns;
      const bool may_hide = field == &Scalars::noise || field == &Scalars::coefficients;
      for (Index place = 0; place < width(field); ++place) {
        if (!may_hide || std::count(hidden.begin(), hidden.end(), place) == 0)
          watched.emplace_back(field, place);
      }
    }
    const auto shown = static_cast<Index>(watched.size());
    std::vector<double> shortfall(shown);
    parallel_for(shown, shown * run_.draws > 2000 ? settings_.threads : 1, [&](Index name) {
      const auto [field, place] = watched[name];
      const Index stride = width(field);
      std::vector<double> values;
      for (const Chain& chain : chains_) {
        for (Index draw = 0; draw < run_.draws; ++draw) {
          values.push_back((chain.scalars.*field)[draw * stride + place]);
        }
      }
      const Convergence found = diagnose(values.data(), run_.chains, run_.draws);
      const double margin = field == &Scalars::coefficients ? kCoefficientMargin : 1;
      shortfall[name] = std::max(margin * kWantedEss / found.ess_bulk,
                                 std::min(margin * (found.r_hat - 1) / (kWantedRHat - 1), 1.12));
    });
    const double worst = *std::max_element(shortfall.begin(), shortfall.end());
    if (worst <= 1) return run_.draws;
    const Index cap = std::min({sampler_.most_draws, kMostStoredValues / shown,
                                std::max(kMostWork / sampler_.size, 5 * kFirstDraws)});
    // Chains that would fall far short even at the cap are not worth the wait.
    const double spent = static_cast<double>(run_.chains * run_.draws) / static_cast<double>(cap);
    if (spent > 0.125 && spent * worst > 4) return run_.draws;
    const double longer = static_cast<double>(run_.draws) * std::clamp(1.05 * worst, 1.15, 2.0);
    return std::max(run_.draws, std::min(static_cast<Index>(longer), cap / run_.chains));
  }

  void collect_kept() {
    run_.trend_mean.resize(chains_[0].kept.mean_sum.size());
    run_.snapshots.resize(run_.chains * chains_[0].kept.kept());
    for (Index chain = 0; chain < run_.chains; ++chain) {
      KeptDraws& kept = chains_[chain].kept;
      for (Index row = 0; row < kept.kept(); ++row) {
        kept.snapshots[row].draw += chain * run_.draws;
        run_.snapshots[row * run_.chains + chain] = std::move(kept.snapshots[row]);
      }
      for (std::size_t i = 0; i < kept.mean_sum.size(); ++i) {
        run_.trend_mean[i] +=
            kept.mean_sum[i] / static_cast<double>(kept.means) / static_cast<double>(run_.chains);
      }
      run_.unsolved_gaps +=
          chains_[chain].step->unsolved_gaps() - chains_[chain].unsolved_in_warmup;
    }
  }

  const Sampler& sampler_;
  const RunSettings& settings_;
  Job& job_;
  Posterior run_;
  std::vector<Chain> chains_;
};

}  // namespace

Posterior run_chains(const Sampler& sampler, const RunSettings& settings, Job& job) {
  if (settings.chains < 1 || settings.draws.value_or(1) < 1 || settings.warmup.value_or(0) < 0) {
    throw std::invalid_argument("chains and draws must be positive, and warmup not negative.");
  }
  return Runner(sampler, settings, job).run();
}

}  // namespace longwave
