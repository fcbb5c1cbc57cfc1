#include <cmath>
#include <limits>

#include "likelihood/route.hpp"
#include "support/parallel.hpp"

namespace longwave {
namespace {

class CosineRoute final : public Route {
 public:
  CosineRoute(const Regressors& design, const Pattern& pattern, CosineTransform& transform)
      : design_(design),
        likelihood_(design.likelihood),
        transform_(transform),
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
    std::vector<double>& form = node.tables.form;
    form.resize(likelihood_.feature_count());
    const double log_determinant =
        likelihood_.write_form(node.values.data(), node.white, form.data());
    for (Index i = 0; i < m_; ++i) {
      multiply(node, design_.features, i * (i + 1) / 2, i + 1,
               &node.covariance[i * simd::padded(m_)]);
    }
    if (gaps_ == 0) return log_determinant;
    PanelFactor& factor = node.tables.factor = PanelFactor(gaps_);
    likelihood_.write_precision(form.data(), times_, edges_, factor);
    if (!factor.factor()) return std::numeric_limits<double>::quiet_NaN();
    const Index stride = simd::padded(gaps_);
    node.tables.whitened.assign((m_ + 1) * stride, 0);
    for (Index i = 0; i < m_; ++i) {
      multiply(node, gap_features_, i * gaps_, gaps_, &node.tables.whitened[i * stride]);
    }
    std::fill_n(&node.tables.whitened[m_ * stride], gaps_, 1 / static_cast<double>(design_.size()));
    whiten_columns(node, m_, -1);
    return log_determinant + factor.log_determinant();
  }

  void take(const Eigen::VectorXd& series) override {
    projected_.head(series.size()) = series;
    transform_.forward(projected_.data());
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
    const Index n = design_.size();
    Eigen::VectorXd rest = projected_.head(n);
    for (Index i = 0; i < m_; ++i) rest -= shifts[i] * design_.projected.col(i).head(n);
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
    Eigen::VectorXd changes = Eigen::VectorXd::Zero(n);
    for (Index gap = 0; gap < gaps_; ++gap) changes[times_[gap]] = own_[gap];
    transform_.forward(changes.data());
    return rest - changes;
  }

 private:
  /// Writes the products that `count` columns of features stand for.
  static void multiply(const Node& node, const Eigen::MatrixXd& features, Index first, Index count,
                       double* out) {
    simd::vectorised([&] {
      for (Index i = 0; i < count; ++i) {
        out[i] = simd::dot(node.tables.form.data(), &features(0, first + i), features.rows());
      }
    });
  }

  void project_gaps() {
    const Index n = design_.size(), edge_count = projected_.size() - simd::padded(n);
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
  CosineTransform& transform_;
  std::vector<Index> times_;
  Index m_, gaps_;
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
