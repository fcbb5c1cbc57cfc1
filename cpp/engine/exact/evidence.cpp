#include "engine/exact/evidence.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "engine/adaptive/gap_pattern.hpp"
#include "support/dot.hpp"
#include "support/parallel.hpp"

namespace longwave::exact {
namespace {

constexpr Index kNodeMemory = 96'000'000, kFormMemory = 32'000'000;  // bytes
/// In a shorter series, what AR and MA terms do at one end reaches the other.
constexpr Index kFewestCosines = 80;

/// How many leaves may be evaluated, or zero if a chain is likely to be faster. The times are rough
/// ones in nanoseconds, from measurements of both engines.
Index affordable_leaves(const LinearDesign& design, Index dimension, Index unknowns, bool dense) {
  constexpr Index kMostLeaves = 100'000, kMostImpulseValues = 30'000'000;
  constexpr Index kMostCompleted = 400;
  if (!dense && unknowns * design.size() > kMostImpulseValues) return 0;
  if (design.noise.is_flexible())
    return !dense && unknowns <= std::min(design.size() / 4, kMostCompleted) ? kMostLeaves : 0;
  constexpr std::array<double, 4> kNodes{1, 22, 250, 10'000}, kSweeps{1500, 1500, 5000, 15'000};
  if (dimension >= static_cast<Index>(kNodes.size())) return 0;
  const auto n = static_cast<double>(design.size()), k = static_cast<double>(unknowns);
  const auto m = static_cast<double>(design.column_count());
  const double node = 6000 + m * m * (20 + m / 8) + k * k * (k / 100 + 1 + m / 8) +
                      (unknowns == 0 ? 0 : 40 * n + (dense ? 0 : 50 * k * m));
  const double sweep = 10'000 + n * (unknowns > 0 ? 45 : 4) + n * m / 3;
  const double leaves = 1.5 * kSweeps[dimension] * sweep / node;
  return leaves < kNodes[dimension] ? 0 : std::min(static_cast<Index>(3 * leaves), kMostLeaves);
}

}  // namespace

Evidence::Evidence(const LinearDesign& design, Forms* forms)
    : design_(design),
      forms_(forms),
      transform_(design.size()),
      prior_(design.noise, design.size(), 0),
      fitted_(design.column_count()),
      products_(design.column_count() + 2) {}

bool Evidence::take(const Observations& observations) {
  keep_leaves(0);
  if (!choose_route(observations)) return false;
  pass_to_route();
  return true;
}

void Evidence::replace(const Eigen::VectorXd& series) {
  room_ = kNodeMemory;
  series_ = series;
  pass_to_route();
}

void Evidence::keep_leaves(Index count) {
  leaves.resize(count);
  coefficients_.resize(count * design_.column_count());
}

// Taking out most of the fit first keeps the energy from being a difference of large numbers.
void Evidence::pass_to_route() {
  mean_ = centre(series_);
  for (Index j = 0; j < design_.column_count(); ++j) {
    fitted_[j] = dot(&design_.columns(0, j), series_.data(), design_.size());
    subtract_multiple(fitted_[j], &design_.columns(0, j), series_);
  }
  route_->take(series_);
}

bool Evidence::choose_route(const Observations& observations) {
  const Index n = design_.size();
  const bool has_errors = observations.sigma.size() > 0;
  Pattern pattern;
  double known = 0;
  if (!has_errors && !std::isnan(dot(observations.values.data(), observations.values.data(), n))) {
    series_ = observations.values;
  } else {
    const GapPattern gaps(observations);
    series_ = Eigen::Map<const Eigen::VectorXd>(gaps.filled.data(), n);
    known = gaps.shared_variance;
    for (Index t = 0; t < n; ++t) {
      const bool missing = std::isnan(observations.values[t]);
      (missing ? pattern.missing : pattern.observed).push_back(t);
      if (!missing && !gaps.precisions.empty()) {
        pattern.excess.push_back(
            std::max(observations.sigma[t] * observations.sigma[t] - known, 0.0));
      }
    }
  }
  if (bytes_ > kNodeMemory + kNodeMemory / 2) {
    nodes_.clear();
    bytes_ = 0;
  }
  if (route_ && !has_errors && !had_errors_ && pattern.missing == pattern_.missing) {
    room_ = kNodeMemory;
    return true;
  }
  const auto gap_count = static_cast<Index>(pattern.missing.size());
  const bool dense = !pattern.excess.empty() || 2 * gap_count > n ||
                     (design_.noise.order() > 0 && n <= kFewestCosines);
  for (Index t = 0; dense && gap_count == 0 && static_cast<Index>(pattern.observed.size()) < n;
       ++t) {
    pattern.observed.push_back(t);
  }
  NoisePrior prior(design_.noise, n, known);
  // Where some errors are zero, the others do not set the noise's scale.
  if (!pattern.excess.empty() && known == 0) return false;
  const Index most_leaves =
      affordable_leaves(design_, prior.dimension(), dense ? n - gap_count : gap_count, dense);
  if (most_leaves == 0) return false;
  most_leaves_ = most_leaves;
  route_.reset();
  nodes_.clear();
  bytes_ = 0;
  // Tables are worth keeping once a second series has used them.
  room_ = 0;
  prior_ = std::move(prior);
  pattern_ = std::move(pattern);
  had_errors_ = has_errors;
  freedom_ = static_cast<double>(n - gap_count - 1 - design_.column_count());
  route_ = (dense ? dense_route : cosine_route)(design_, pattern_, transform_);
  return true;
}

double Evidence::evaluate(const Node& like) {
  auto [place, is_new] = nodes_.try_emplace(like.key);
  Node& node = place->second;
  if (is_new) {
    node.key = like.key;
    node.values = like.values;
    node.log_prior = like.log_prior;
    complete(node);
  }
  return add_leaf(node);
}

void Evidence::make(Node& node, std::uint64_t key, double log_prior) {
  node.key = key;
  node.log_prior = log_prior;
  const NoisePrior::Shares shares = prior_.write_values(point_, node.values);
  node.white = shares.known;
  if (const auto scale = prior_.implied_scale(point_)) node.variance = *scale / shares.total;
  complete(node);
}

void Evidence::complete(Node& node) {
  if (forms_ != nullptr) {
    const Index each = 8 * (design_.likelihood.feature_count() + 2 * design_.size());
    const bool has_room = static_cast<Index>(forms_->size()) * each < kFormMemory;
    if (has_room || forms_->count(node.key) > 0) node.shared = &(*forms_)[node.key];
  }
  node.log_weight = node.log_prior + prepare(node);
  if (node.variance) node.log_weight -= freedom_ * std::log(*node.variance) / 2;
  bytes_ += static_cast<Index>(2 * sizeof node + node.covariance.size() * sizeof(double));
}

double Evidence::prepare(Node& node) {
  throw_if_stopped();
  const Index m = design_.column_count(), stride = simd::padded(m);
  const double log_determinant = route_->prepare(node.cleared(m));
  for (Index i = 0; i < m; ++i) {
    for (Index j = 0; j < i; ++j) node.covariance[j * stride + i] = node.covariance[i * stride + j];
  }
  return -(log_determinant + invert_positive(node.covariance.data(), m)) / 2;
}

double Evidence::add_leaf(Node& node) {
  constexpr double kImpossible = -std::numeric_limits<double>::infinity();
  // The series has unit variance, so noise below this is rounding.
  constexpr double kLeastVariance = 1e-26;
  const Index m = design_.column_count();
  Leaf& leaf = leaves.emplace_back(Leaf{&node, kImpossible, 1, 0});
  coefficients_.resize(coefficients_.size() + m);
  if (!std::isfinite(node.log_weight)) return kImpossible;
  if (node.tables.form.empty()) prepare(node);
  route_->write_products(node, products_.data());
  if (!node.tables.is_kept) {
    const Index size =
        node.tables.factor.bytes() +
        8 * static_cast<Index>(node.tables.form.size() + node.tables.whitened.size());
    node.tables.is_kept = bytes_ + size < room_;
    bytes_ += node.tables.is_kept ? size : 0;
    if (!node.tables.is_kept) node.tables = {};
  }
  double* coefficients = coefficients_.data() + coefficients_.size() - m;
  leaf.energy = products_[m];
  leaf.level = mean_ + products_[m + 1];
  for (Index i = 0; i < m; ++i) {
    double shift = 0;
    for (Index j = 0; j < m; ++j) shift += node.covariance[i * simd::padded(m) + j] * products_[j];
    leaf.energy -= shift * products_[i];
    leaf.level -= shift * node.level_slopes[i];
    coefficients[i] = fitted_[i] + shift;
  }
  leaf.energy += kLeastVariance * freedom_;
  if (!(leaf.energy > 0)) return kImpossible;
  const double fit =
      node.variance ? leaf.energy / *node.variance : freedom_ * std::log(leaf.energy);
  return leaf.log_density = node.log_weight - fit / 2;
}

std::optional<Observations> Evidence::stand_in() const {
  const auto gaps = static_cast<Index>(pattern_.missing.size());
  if (had_errors_ || gaps < 100 || 6 * gaps > design_.size()) return std::nullopt;
  return Observations{series_, {}};
}

Index Evidence::heaviest() const {
  return std::max_element(leaves.begin(), leaves.end(),
                          [](const Leaf& a, const Leaf& b) { return a.weight < b.weight; }) -
         leaves.begin();
}

Eigen::VectorXd Evidence::residual(Index leaf, Rng& rng) {
  Node& node = *leaves[leaf].node;
  if (node.tables.form.empty()) prepare(node);
  const Eigen::VectorXd shifts =
      Eigen::Map<const Eigen::VectorXd>(coefficients(leaf), fitted_.size()) - fitted_;
  Eigen::VectorXd cosines =
      route_->completed_cosines(node, shifts.data(), std::sqrt(variance(leaves[leaf])), rng);
  cosines[0] = 0;
  return cosines;
}

Eigen::VectorXd Evidence::residual(Index leaf, const Eigen::VectorXd& working, double variance,
                                   Rng& rng) {
  Node& node = *leaves[leaf].node;
  if (node.tables.form.empty()) prepare(node);
  const Eigen::VectorXd shifts = working - fitted_;
  return route_->completed(node, shifts.data(), std::sqrt(variance), rng);
}

Eigen::MatrixXd Evidence::root(Index leaf) const {
  const Index m = design_.column_count();
  const double* covariance = leaves[leaf].node->covariance.data();
  Eigen::MatrixXd factor = Eigen::Map<const Eigen::MatrixXd>(covariance, simd::padded(m), m)
                               .topRows(m)
                               .triangularView<Eigen::Upper>();
  cholesky_in_place(m, [&](Index i, Index j) -> double& { return factor(j, i); }, 1e-300);
  return factor;
}

}  // namespace longwave::exact
