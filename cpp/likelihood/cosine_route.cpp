#include <cmath>
#include <limits>

#include "likelihood/route.hpp"
#include "support/parallel.hpp"

namespace longwave {
namespace {

class CosineRoute final : public Route {
 public:
  CosineRoute(const Regressors& design, const Pattern& pattern, CosineTransform& transform)
      : Route(transform),
        design_(design),
        likelihood_(design.likelihood),
        times_(pattern.missing),
        m_(design.column_count()),
        gaps_(static_cast<Index>(times_.size())),
        projected_(Eigen::VectorXd::Zero(likelihood_.projected_size())),
        features_(likelihood_.feature_count(), m_ + 1),
        gap_features_(likelihood_.feature_count(), gaps_ * (m_ + 1)),
        own_(simd::padded(gaps_)) {
    if (gaps_ > 0) project_gaps();
  }

  double prepare(Node& node) const override {
    Form own;
    Form& form = node.shared != nullptr ? *node.shared : own;
    if (form.weights.empty()) {
      form.weights.resize(likelihood_.feature_count());
      form.log_determinant =
          likelihood_.write_form(node.values.data(), node.white, form.weights.data());
    }
    node.tables.form = form.weights;
    for (Index i = 0; i < m_; ++i) {
      multiply(node, design_.features, i * (i + 1) / 2, i + 1,
               &node.covariance[i * simd::padded(m_)]);
    }
    if (gaps_ == 0) return form.log_determinant;
    if (form.kernel.empty()) form.kernel = likelihood_.band_kernel(form.weights.data());
    PanelFactor& factor = node.tables.factor = PanelFactor(gaps_);
    likelihood_.write_precision(form.weights.data(), form.kernel.data(), times_, edges_, factor);
    if (!factor.factor()) return std::numeric_limits<double>::quiet_NaN();
    const Index stride = simd::padded(gaps_);
    node.tables.whitened.assign((m_ + 1) * stride, 0);
    for (Index i = 0; i < m_; ++i) {
      multiply(node, gap_features_, i * gaps_, gaps_, &node.tables.whitened[i * stride]);
    }
    std::fill_n(&node.tables.whitened[m_ * stride], gaps_, 1 / static_cast<double>(design_.size()));
    whiten_columns(node, m_, -1);
    return form.log_determinant + factor.log_determinant();
  }

  void take(const Eigen::VectorXd& series) override {
    projected_.head(series.size()) = series;
    series_ = &series;
    transform().forward(projected_.data());
    likelihood_.project(projected_.data());
    for (Index i = 0; i <= m_; ++i) {
      const double* other = i < m_ ? &design_.projected(0, i) : projected_.data();
      likelihood_.write_features(other, projected_.data(), &features_(0, i));
    }
    for (Index gap = 0; gap < gaps_; ++gap) {
      likelihood_.write_features(&impulses_(0, gap), projected_.data(),
                                 &gap_features_(0, m_ * gaps_ + gap));
    }
  }

  void write_products(const Node& node, double* out) override {
    multiply(node, features_, 0, m_ + 1, out);
    out[m_ + 1] = 0;
    if (gaps_ == 0) return;
    multiply(node, gap_features_, m_ * gaps_, gaps_, own_.data());
    add_whitened(node, own_, m_, -1, out);
  }

  Eigen::VectorXd completed(const Node& node, const double* shifts, double spread,
                            Rng& rng) override {
    Eigen::VectorXd rest = less_columns(*series_, design_.columns, shifts);
    if (gaps_ == 0) return rest;
    multiply(node, gap_features_, m_ * gaps_, gaps_, own_.data());
    node.tables.factor.whiten(own_.data());
    for (Index gap = 0; gap < gaps_; ++gap) {
      own_[gap] += spread * rng.normal();
      for (Index i = 0; i < m_; ++i) {
        own_[gap] -= shifts[i] * node.tables.whitened[i * simd::padded(gaps_) + gap];
      }
    }
    node.tables.factor.whiten_transposed(own_.data());
    for (Index gap = 0; gap < gaps_; ++gap) rest[times_[gap]] -= own_[gap];
    return rest;
  }

  Eigen::VectorXd completed_cosines(const Node& node, const double* shifts, double spread,
                                    Rng& rng) override {
    return gaps_ == 0 ? less_columns(projected_, design_.projected, shifts)
                      : Route::completed_cosines(node, shifts, spread, rng);
  }

 private:
  Eigen::VectorXd less_columns(const Eigen::VectorXd& series, const Eigen::MatrixXd& columns,
                               const double* shifts) const {
    Eigen::VectorXd rest = series.head(design_.size());
    for (Index i = 0; i < m_; ++i) subtract_multiple(shifts[i], &columns(0, i), rest);
    return rest;
  }

  /// Writes the products that `count` columns of features stand for.
  static void multiply(const Node& node, const Eigen::MatrixXd& features, Index first, Index count,
                       double* out) {
    const double* form = node.tables.form.data();
    const Index size = features.rows();
    simd::vectorised([&] {
      // Two at a time, which share their loads of the form.
      for (Index i = 0; i < count; i += 2) {
        const Index next = std::min(i + 1, count - 1);
        const double *a = &features(0, first + i), *b = &features(0, first + next);
        std::array<simd::Doubles, 4> sums{};
        for (Index k = 0; k < size; k += simd::kLanes) {
          const simd::Doubles lower = simd::load(form + k), upper = simd::load(form + k + 4);
          sums[0] += lower * simd::load(a + k);
          sums[1] += upper * simd::load(a + k + 4);
          sums[2] += lower * simd::load(b + k);
          sums[3] += upper * simd::load(b + k + 4);
        }
        out[i] = simd::sum(sums[0] + sums[1]);
        out[next] = simd::sum(sums[2] + sums[3]);
      }
    });
  }

  void project_gaps() {
    const Index n = design_.size(), edge_count = likelihood_.edge_function_count();
    const auto length = static_cast<double>(n);
    std::vector<double> wave(4 * n);
    for (Index i = 0; i < n; ++i) {
      const double value =
          std::sqrt(2 / length) * std::cos(kPi * static_cast<double>(i) / (2 * length));
      wave[i] = wave[(4 * n - i) % (4 * n)] = value;
      wave[2 * n - i] = wave[2 * n + i] = -value;
    }
    impulses_.setZero(projected_.size(), gaps_);
    edges_.resize(edge_count * simd::padded(gaps_));
    for (Index gap = 0; gap < gaps_; ++gap) {
      throw_if_stopped();
      double* impulse = &impulses_(0, gap);
      for (Index k = 1, angle = 0; k < n; ++k) {
        angle += 2 * times_[gap] + 1;
        angle -= angle >= 4 * n ? 4 * n : 0;
        impulse[k] = wave[angle];
      }
      likelihood_.project(impulse);
      for (Index j = 0; j < edge_count; ++j) {
        edges_[j * simd::padded(gaps_) + gap] = impulse[simd::padded(n) + j];
      }
      for (Index i = 0; i < m_; ++i) {
        likelihood_.write_features(impulse, &design_.projected(0, i),
                                   &gap_features_(0, i * gaps_ + gap));
      }
    }
  }

  const Regressors& design_;
  const CosineLikelihood& likelihood_;
  std::vector<Index> times_;
  Index m_, gaps_;
  const Eigen::VectorXd* series_ = nullptr;
  /// The series, and an impulse at each missing time.
  Eigen::VectorXd projected_;
  Eigen::MatrixXd impulses_;
  /// Of the series with each column and itself; and of each of those in turn with the impulses.
  Eigen::MatrixXd features_, gap_features_;
  std::vector<double> edges_, own_;
};

}  // namespace

std::unique_ptr<Route> cosine_route(const Regressors& design, const Pattern& pattern,
                                    CosineTransform& transform) {
  return std::make_unique<CosineRoute>(design, pattern, transform);
}

}  // namespace longwave
