#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "likelihood/route.hpp"

namespace longwave {
namespace {

/// Works on each observation less the first, whose covariance the variogram gives for any d.
class DenseRoute final : public Route {
 public:
  DenseRoute(const Regressors& design, const Pattern& pattern, CosineTransform& transform)
      : Route(transform),
        design_(design),
        times_(pattern.observed),
        excess_(pattern.excess),
        m_(design.column_count()),
        count_(static_cast<Index>(times_.size()) - 1),
        own_(simd::padded(count_)) {}

  double prepare(Node& node) const override {
    constexpr double kInvalid = std::numeric_limits<double>::quiet_NaN();
    const std::vector<double>& halves = node.tables.form = variogram(node);
    if (halves.empty()) return kInvalid;
    const Index first = times_[0], n = design_.size();
    const double shared = error(node, 0);
    PanelFactor& factor = node.tables.factor = PanelFactor(count_);
    for (Index i = 1; i <= count_; ++i) {
      double* row = &factor(i - 1, 0);
      const double own = shared + halves[times_[i] - first];
      for (Index j = 1; j <= i; ++j) {
        row[(j - 1) * PanelFactor::kRows] =
            own + halves[times_[j] - first] - halves[times_[i] - times_[j]];
      }
      factor(i - 1, i - 1) += error(node, i);
    }
    if (!factor.factor()) return kInvalid;

    // The level is the mean over the whole record, which needs the variogram's means.
    std::vector<double> sums(n);
    std::partial_sum(halves.begin(), halves.end(), sums.begin());
    const auto length = static_cast<double>(n);
    const auto mean_from = [&](Index t) { return (sums[t] + sums[n - 1 - t]) / length; };
    node.level_variance = 2 * mean_from(first) + shared -
                          2 * std::accumulate(sums.begin(), sums.end(), 0.0) / (length * length);
    const Index stride = simd::padded(count_);
    node.tables.whitened.assign((m_ + 1) * stride, 0);
    for (Index j = 0; j < m_; ++j) {
      write_contrasts(&design_.columns(0, j), &node.tables.whitened[j * stride]);
      node.level_slopes[j] = design_.columns(first, j);
    }
    for (Index i = 1; i <= count_; ++i) {
      node.tables.whitened[m_ * stride + i - 1] =
          mean_from(first) + halves[times_[i] - first] - mean_from(times_[i]) + shared;
    }
    whiten_columns(node, m_, 1);
    return factor.log_determinant();
  }

  void take(const Eigen::VectorXd& series) override { series_ = series; }

  void write_products(const Node& node, double* out) override {
    std::fill_n(out, m_ + 1, 0);
    out[m_ + 1] = series_[times_[0]];
    write_contrasts(series_.data(), own_.data());
    add_whitened(node, own_, m_, 1, out);
  }

  // Noise drawn freely, and then kriged to the observations (Matheron's rule).
  Eigen::VectorXd completed(const Node& node, const double* shifts, double spread,
                            Rng& rng) override {
    const Index n = design_.size();
    const std::vector<Index>& starts = design_.likelihood.band_starts();
    const std::vector<float> variances =
        design_.likelihood.band_variances(node.values.data(), node.white);
    Eigen::VectorXd noise = Eigen::VectorXd::Zero(n);
    for (std::size_t band = 0; band + 1 < starts.size(); ++band) {
      const double size = spread * std::sqrt(variances[band]);
      for (Index k = starts[band]; k < starts[band + 1]; ++k) noise[k] = size * rng.normal();
    }
    transform().inverse(noise.data());
    Eigen::VectorXd rest = series_ - noise;
    for (Index j = 0; j < m_; ++j) rest -= shifts[j] * design_.columns.col(j);
    for (Index i = 0; i <= count_; ++i)
      rest[times_[i]] -= spread * std::sqrt(error(node, i)) * rng.normal();
    write_contrasts(rest.data(), own_.data());
    node.tables.factor.whiten(own_.data());
    node.tables.factor.whiten_transposed(own_.data());
    const Eigen::Map<const Eigen::VectorXd> halves(node.tables.form.data(), n);
    for (Index i = 0; i <= count_; ++i) {
      const double weight = i > 0 ? own_[i - 1] : -std::accumulate(own_.begin(), own_.end(), 0.0);
      noise.tail(n - times_[i]) -= weight * halves.head(n - times_[i]);
      noise.head(times_[i]) -= weight * halves.segment(1, times_[i]).reverse();
    }
    return noise;
  }

 private:
  [[nodiscard]] double error(const Node& node, Index i) const {
    return node.variance && !excess_.empty() ? excess_[i] / *node.variance : 0;
  }

  /// Empty if an AR root is too near the unit circle.
  [[nodiscard]] std::vector<double> variogram(const Node& node) const {
    std::vector<double> total(design_.size(), node.white);
    total[0] = 0;
    try {
      for (const NoiseModel::Part& part : design_.noise.parts()) {
        const std::vector<double> own =
            part.component->variogram(&node.values[part.shape], design_.size());
        for (std::size_t h = 0; h < own.size(); ++h)
          total[h] += node.values[part.variance] * own[h];
      }
    } catch (const std::domain_error&) {
      return {};
    }
    return total;
  }

  void write_contrasts(const double* series, double* out) const {
    for (Index i = 1; i <= count_; ++i) out[i - 1] = series[times_[i]] - series[times_[0]];
  }

  const Regressors& design_;
  std::vector<Index> times_;
  std::vector<double> excess_;
  Index m_, count_;
  Eigen::VectorXd series_;
  std::vector<double> own_;
};

}  // namespace

std::unique_ptr<Route> dense_route(const Regressors& design, const Pattern& pattern,
                                   CosineTransform& transform) {
  return std::make_unique<DenseRoute>(design, pattern, transform);
}

}  // namespace longwave
