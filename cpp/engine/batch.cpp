#include "engine/batch.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "engine/adaptive/sampler.hpp"

namespace longwave {
namespace {

/// The first observed point, and the number from there to the last.
using Extent = std::pair<Index, Index>;

Extent observed_extent(const double* values, Index n) {
  Index first = 0;
  while (first < n && std::isnan(values[first])) ++first;
  while (n > first && std::isnan(values[n - 1])) --n;
  if (n - first < 8) throw std::invalid_argument("A series of the batch is too short.");
  return {first, n - first};
}

/// Series share a design if they have one extent, and all or none of them can be given cosines.
using Kind = std::pair<Extent, bool>;

/// The prepared design for one kind of series. It is built by the first series to need it, and
/// freed with the last.
class SharedDesign {
 public:
  void add_user() { ++users_; }

  std::shared_ptr<const AdaptiveDesign> take(const Design& whole, const Kind& kind) {
    const auto [extent, cosines] = kind;
    const std::scoped_lock lock(mutex_);
    if (!prepared_) {
      prepared_ = std::make_shared<const AdaptiveDesign>(
          Design{whole.covariates.middleRows(extent.first, extent.second), whole.selectable,
                 whole.trend, whole.noise, whole.wavelet},
          cosines);
    }
    return --users_ == 0 ? std::exchange(prepared_, nullptr) : prepared_;
  }

 private:
  std::mutex mutex_;
  std::shared_ptr<const AdaptiveDesign> prepared_;
  Index users_ = 0;
};

Eigen::VectorXd part_of(const double* rows, Index offset, Extent extent) {
  if (rows == nullptr) return {};
  return Eigen::Map<const Eigen::VectorXd>(rows + offset + extent.first, extent.second);
}

}  // namespace

void run_batch(const Design& design, const Batch& batch, const RunSettings& settings,
               const SummaryPlan& plan, Job& job, double* summaries) {
  const Index n = design.covariates.rows();
  const auto count = static_cast<Index>(batch.streams.size());
  std::vector<std::pair<Kind, Index>> order;
  std::map<Kind, SharedDesign> designs;
  const auto observations = [&](Index row, Extent extent) {
    return Observations{part_of(batch.values, row * n, extent),
                        part_of(batch.sigma, row * n, extent)};
  };
  for (Index row = 0; row < count; ++row) {
    const Extent extent = observed_extent(batch.values + row * n, n);
    const bool cosines = needs_cosines(design) && observations(row, extent).complete();
    order.emplace_back(Kind{extent, cosines}, row);
    designs[order.back().first].add_user();
  }
  // Series of one kind run together, so that few designs are held at a time.
  std::sort(order.begin(), order.end());

  job.total = count;
  parallel_for(count, settings.threads, [&](Index task) {
    const auto [kind, row] = order[task];
    RunSettings own = settings;
    own.stream = batch.streams[row];
    own.threads = std::max(1, static_cast<int>(settings.threads / count));
    own.keep_trend = false;
    double* const summary = summaries + row * plan.width();
    try {
      const AdaptiveSampler sampler(designs.at(kind).take(design, kind),
                                    observations(row, kind.first));
      Job sweeps;
      summarise(run_chains(sampler, own, sweeps), plan, summary);
    } catch (const std::domain_error&) {
      std::fill_n(summary, plan.width(), std::numeric_limits<double>::quiet_NaN());
    }
    ++job.done;
  });
}

}  // namespace longwave
