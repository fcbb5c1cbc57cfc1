#pragma once
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

#include "likelihood/cosine_likelihood.hpp"
#include "support/cosine_transform.hpp"

namespace longwave {

/// Working columns, and their products in cosines, which serve for any shape of the noise.
struct Regressors {
  /// `known` is the likelihood for this noise and length, if one has been made.
  Regressors(NoiseModel model, Eigen::MatrixXd working, const CosineLikelihood* known = nullptr);

  [[nodiscard]] Index size() const { return columns.rows(); }
  [[nodiscard]] Index column_count() const { return columns.cols(); }

  NoiseModel noise;
  CosineLikelihood likelihood;
  /// (n, m) and (projected size, m).
  Eigen::MatrixXd columns, projected;
  /// (features, pairs): of the lower triangle of the columns' products, by rows.
  Eigen::MatrixXd features;
};

/// What one shape of the noise implies on the cosine route, whatever the columns and the gaps.
struct Form {
  /// Each is empty until it is needed.
  std::vector<double> weights, kernel;
  double log_determinant = 0;
};

/// What one shape of the noise implies for every series with one design and one pattern of gaps.
/// Variances are in units of the noise's first one.
struct Node {
  /// Needed only to evaluate a series, and too large to keep for every node.
  struct Tables {
    /// On the dense route, the variogram.
    std::vector<double> form;
    PanelFactor factor;
    /// Whitened by the factor and padded: each working column, and then the level's weights.
    std::vector<double> whitened;
    bool is_kept = false;
  };

  /// What the shape is known by, and where its form is kept for other nodes, if anywhere.
  std::uint64_t key = 0;
  Form* shared = nullptr;
  /// The noise model's values, and the variance of known white noise.
  std::vector<double> values;
  double white = 0;
  /// The first variance, if known errors tie it to the shape.
  std::optional<double> variance;
  /// The prior's term in the log posterior, and all its terms that do not depend on the series,
  /// which are NaN if the shape is invalid.
  double log_prior = 0, log_weight = 0;
  /// The working coefficients' covariance, with rows simd::padded(m) apart.
  std::vector<double> covariance;
  /// How the series' mean over the record falls with each coefficient, and its variance given them.
  std::vector<double> level_slopes;
  double level_variance = 0;
  Tables tables;

  /// Makes it ready for `Route::prepare` with m columns.
  Node& cleared(Index m) {
    covariance.assign(m * simd::padded(m), 0);
    level_slopes.assign(m, 0);
    level_variance = 0;
    return *this;
  }
};

/// The times at which a series is missing or observed, and its errors' variances beyond the least.
struct Pattern {
  std::vector<Index> missing, observed;
  std::vector<double> excess;
};

/// A way to take products under the noise's precision, for series with one pattern.
class Route {
 public:
  explicit Route(CosineTransform& transform) : transform_(transform) {}
  virtual ~Route() = default;
  /// Fills a node's tables and level from its values, and writes the lower triangle of the working
  /// columns' products to `covariance`. Returns the noise's log determinant, or NaN.
  virtual double prepare(Node& node) const = 0;
  /// Takes a series, with any finite values in its gaps. It must last until the next is taken.
  virtual void take(const Eigen::VectorXd& series) = 0;
  /// Writes its product with each column and with itself, and what gaps add to its mean.
  virtual void write_products(const Node& node, double* out) = 0;
  /// The series less these multiples of the columns and any constant, with its gaps drawn for a
  /// first variance of `spread` squared.
  virtual Eigen::VectorXd completed(const Node& node, const double* shifts, double spread,
                                    Rng& rng) = 0;
  /// The cosine coefficients of that.
  virtual Eigen::VectorXd completed_cosines(const Node& node, const double* shifts, double spread,
                                            Rng& rng);

 protected:
  CosineTransform& transform() const { return transform_; }
  /// Whitens the node's columns and level, and adds `sign` times their products to its covariance.
  static void whiten_columns(Node& node, Index m, double sign);
  /// Whitens a series' own column, and adds `sign` times its products to `out`.
  static void add_whitened(const Node& node, std::vector<double>& own, Index m, double sign,
                           double* out);

 private:
  CosineTransform& transform_;
};

inline void subtract_multiple(double multiple, const double* column, Eigen::VectorXd& series) {
  simd::vectorised([=, rest = series.data(), n = series.size()] {
    for (Index t = 0; t < n; ++t) rest[t] -= multiple * column[t];
  });
}

/// Takes the mean out of a series, and returns it.
inline double centre(Eigen::VectorXd& series) {
  return simd::vectorised([values = series.data(), n = series.size()] {
    simd::Doubles first{}, second{};
    Index t = 0;
    for (; t + simd::kLanes <= n; t += simd::kLanes) {
      first += simd::load(values + t);
      second += simd::load(values + t + simd::kDoubleLanes);
    }
    const double mean =
        std::accumulate(values + t, values + n, simd::sum(first + second)) / static_cast<double>(n);
    for (t = 0; t < n; ++t) values[t] -= mean;
    return mean;
  });
}

/// Cosines, with each missing value as one more coefficient. Costs the cube of their number.
std::unique_ptr<Route> cosine_route(const Regressors& design, const Pattern& pattern,
                                    CosineTransform& transform);
/// The observations' own covariance. Costs the cube of their number, and allows uneven errors.
std::unique_ptr<Route> dense_route(const Regressors& design, const Pattern& pattern,
                                   CosineTransform& transform);

}  // namespace longwave
