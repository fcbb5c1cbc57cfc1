#pragma once
#include <cstdint>
#include <vector>

#include "engine/batch_summary.hpp"
#include "engine/chain.hpp"
#include "engine/problem.hpp"

namespace longwave {

/// Series on the design's grid, each centred and scaled, with NaN in the gaps.
struct Batch {
  /// (series, n), row-major.
  const double* values = nullptr;
  /// The same shape, or null.
  const double* sigma = nullptr;
  /// Each series' random stream.
  std::vector<std::uint64_t> streams;
};

/// Fits each series with the default method, from its first observation to its last, and writes
/// (series, plan.width()) summaries; a row is NaN if the sampler broke down. Threads take whole
/// series, and `job` counts them. A row depends only on its series, its stream and the seed.
void run_batch(const Design& design, const Batch& batch, const RunSettings& settings,
               const SummaryPlan& plan, Job& job, double* summaries);

}  // namespace longwave
