#include "engine/adaptive/latent_rows.hpp"

#include <Eigen/Cholesky>
#include <numeric>
#include <utility>

#include "random/truncated_normal.hpp"

namespace longwave {
namespace {

bool is_open(double lower, double upper) { return std::isinf(lower) || std::isinf(upper); }

std::vector<Row> rows_of(const Observations& observations) {
  std::vector<Row> rows = observations.rows;
  for (Index i = 0; observations.rows.empty() && i < observations.values.size(); ++i) {
    if (!std::isnan(observations.values[i])) rows.push_back({i, 1, observations.values[i]});
  }
  return rows;
}

SkewPrior skew_prior_of(const std::vector<Row>& rows) {
  std::vector<double> typical, ends;
  for (const Row& row : rows) {
    if (!is_open(row.lower, row.upper)) typical.push_back(row.value);
    if (std::isfinite(row.lower)) ends.push_back(row.lower);
    if (std::isfinite(row.upper) && !row.is_exact()) ends.push_back(row.upper);
  }
  return {std::move(typical), std::move(ends)};
}

Eigen::MatrixXd block_precision(const BlockFactor& factor) {
  Eigen::MatrixXd root = Eigen::MatrixXd::Identity(factor.size(), factor.size());
  for (Index j = 0; j < root.cols(); ++j) factor.whiten(&root(0, j));
  return root.transpose().lazyProduct(root);
}

}  // namespace

RowIntervals::RowIntervals(const Observations& observations)
    : rows(rows_of(observations)), places(rows.size()), skew_prior(skew_prior_of(rows)) {
  std::vector<std::size_t> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  // Exact values seldom repeat, so sorting them would gain nothing.
  const auto unknown = std::partition(order.begin(), order.end(),
                                      [&](std::size_t i) { return !rows[i].is_exact(); });
  std::sort(order.begin(), unknown, [&](std::size_t a, std::size_t b) {
    return std::pair(rows[a].lower, rows[a].upper) < std::pair(rows[b].lower, rows[b].upper);
  });
  unknown_count = unknown - order.begin();
  for (const std::size_t i : order) {
    const Row& row = rows[i];
    if (intervals.empty() || intervals.back().lower != row.lower ||
        intervals.back().upper != row.upper)
      intervals.push_back({row.lower, row.upper});
    intervals.back().rows += 1;
    places[i] = static_cast<std::int32_t>(intervals.size() - 1);
    open_count += is_open(row.lower, row.upper) ? 1 : 0;
  }
}

LatentRows::LatentRows(const RowIntervals& table, const Skew& skew, Rng& rng)
    : table_(&table), skew_(skew), values_(table.rows.size()) {
  place_ends();
  for (Index i = 0; i < values_.size(); ++i) {
    const auto [lower, upper] = ends_[table.places[i]];
    if (lower == upper) {
      values_[i] = lower;
    } else if (is_open(lower, upper)) {
      const double depth = table.skew_prior.spread() * std::abs(rng.normal());
      values_[i] = std::isinf(lower) ? upper - depth : lower + depth;
    } else {
      values_[i] = lower + rng.uniform() * (upper - lower);
    }
  }
}

void LatentRows::place_ends() {
  ends_.clear();
  log_volume_ = 0;
  const double log_gain = std::log(skew_.gain);
  for (const auto& [lower, upper, rows] : table_->intervals) {
    const Skew::Latent from = skew_.latent(lower);
    const double to = lower == upper ? from.value : skew_.latent(upper).value;
    ends_.push_back({from.value, to});
    if (is_open(lower, upper)) continue;
    log_volume_ += rows * (lower == upper ? log_gain + from.log_slope : std::log(to - from.value));
  }
}

void LatentRows::write_points(const Eigen::VectorXd& of_rows, std::vector<double>& points) const {
  std::fill(points.begin(), points.end(), 0);
  const std::vector<Row>& rows = table_->rows;
  for (Index i = 0; i < of_rows.size(); ++i) points[rows[i].point] += rows[i].share * of_rows[i];
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const Index from = rows[i - 1].point, width = rows[i].point - from;
    for (Index k = 1; k < width; ++k) {
      points[from + k] = points[from] + (points[from + width] - points[from]) *
                                            static_cast<double>(k) / static_cast<double>(width);
    }
  }
}

double LatentRows::carry(const LatentRows& other, const Skew& skew, double stretch) {
  skew_ = skew;
  place_ends();
  for (Index i = 0; i < values_.size(); ++i) {
    const Ends &was = other.ends_[table_->places[i]], &now = ends_[table_->places[i]];
    const double old = other.values_[i];
    if (std::isinf(was.lower)) {
      values_[i] = now.upper + stretch * (old - was.upper);
    } else if (was.lower == was.upper) {
      values_[i] = now.lower;
    } else {
      values_[i] =
          now.lower +
          (old - was.lower) *
              (std::isinf(was.upper) ? stretch : (now.upper - now.lower) / (was.upper - was.lower));
    }
  }
  return log_volume_ - other.log_volume_ +
         static_cast<double>(table_->open_count) * std::log(stretch);
}

// The transforms are in units of the noise's scale, which keeps single precision in range.
void LatentRows::draw(Rng& rng, const Covariance& covariance, const GapPattern& gaps, int rounds,
                      Departures& departures, std::vector<double>& series,
                      std::vector<double>& residual) {
  const auto n = static_cast<Index>(series.size());
  const Index coarse = covariance.grid.coarse_size();
  for (auto* values : {&precisions_, &work_}) values->resize(simd::padded(n));
  covariance.write_precisions(precisions_.data());
  const Eigen::MatrixXd block = block_precision(covariance.noise.block_factor());
  const double bound =
      1.001 * std::max<double>(block.cwiseAbs().rowwise().sum().maxCoeff(),
                               *std::max_element(precisions_.begin(), precisions_.end()));
  const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(coarse - 1, coarse - 1);
  const Eigen::MatrixXd root = (bound * identity - block).llt().matrixL();
  const double spread = std::sqrt(covariance.noise.scale());
  const auto limit = static_cast<float>(bound), unit = static_cast<float>(1 / spread);

  for (int round = 0; round < rounds; ++round) {
    fill_normal(rng, work_.data(), n);
    Eigen::Map<Eigen::VectorXf> leading(&work_[1], coarse - 1);
    const Eigen::Map<const Eigen::VectorXd> in_block(&residual[1], coarse - 1);
    leading = (root * leading.cast<double>() - block * in_block / spread).cast<float>().eval();
    work_[0] *= std::sqrt(limit);
    simd::vectorised([&] {
      float* __restrict out = work_.data();
      for (Index i = coarse; i < n; ++i) {
        out[i] = std::sqrt(limit - precisions_[i]) * out[i] -
                 precisions_[i] * unit * static_cast<float>(residual[i]);
      }
    });
    covariance.grid.transform().inverse(work_.data(), scratch_);
    moves_.assign(work_.size(), 0);
    draw_points(rng, spread / bound, bound / covariance.noise.scale(), gaps, departures);
    for (Index i = 0; i < n; ++i) series[i] += moves_[i];
    covariance.grid.transform().forward(moves_.data(), scratch_);
    for (Index i = 0; i < n; ++i) residual[i] += moves_[i];
  }
}

void LatentRows::draw_points(Rng& rng, double pull, double precision, const GapPattern& gaps,
                             Departures& departures) {
  const double spread = 1 / std::sqrt(precision);
  for (Index k = 0; k < gaps.missing_count; ++k) {
    const Index point = gaps.positions[k];
    moves_[point] = static_cast<float>(pull * work_[point] + spread * rng.normal());
  }
  const std::vector<Row>& rows = table_->rows;
  for (Index first = 0, end = 0; first < values_.size(); first = end) {
    const Index point = rows[first].point;
    while (end < values_.size() && rows[end].point == point) ++end;
    const bool is_shared = end > first + 1;
    double moved = 0;
    for (Index i = first; i < end; ++i) {
      const auto [lower, upper] = ends_[table_->places[i]];
      if (!(lower < upper)) continue;
      double mean = pull * work_[point] - moved, own_spread = spread;
      if (is_shared) {
        const double share = rows[i].share, own = departures.precisions()[i];
        const double total = precision * share * share + own * (1 - share);
        mean = (precision * share * mean - own * (departures.residual[i] - moved)) / total;
        own_spread = 1 / std::sqrt(total);
      }
      const double next = truncated_normal(rng, values_[i] + mean, own_spread, lower, upper);
      const double change = next - std::exchange(values_[i], next);
      moved += rows[i].share * change;
      if (is_shared) departures.residual[i] += change;
    }
    if (is_shared) departures.residual.segment(first, end - first).array() -= moved;
    moves_[point] = static_cast<float>(moved);
  }
}

}  // namespace longwave
