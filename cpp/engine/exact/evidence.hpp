#pragma once
#include <cstdint>
#include <memory>
#include <unordered_map>
#include <vector>

#include "engine/exact/design.hpp"
#include "noise/prior.hpp"

namespace longwave::exact {

/// The posterior given one shape of the noise: the first variance is inverse gamma, unless it is
/// known, and the coefficients are normal given that.
struct Leaf {
  Node* node;
  double log_density;
  /// The residual's product with itself, and the mean of the series over the record without it.
  double energy, level;
  /// Its share of the whole posterior.
  double weight = 0;
};

/// By their nodes' keys, for designs with one noise and length. For one thread at a time.
using Forms = std::unordered_map<std::uint64_t, Form>;

/// Evaluates shapes of the noise for one series after another, with the coefficients and the
/// variance integrated out. Series with the same gaps share their nodes. For one thread at a time.
class Evidence {
 public:
  explicit Evidence(const LinearDesign& design, Forms* forms = nullptr);

  /// Takes a series of about unit variance, and forgets the leaves of the last. Returns false if
  /// a chain would be faster.
  bool take(const Observations& observations);
  /// After a complete series, takes another and keeps the leaves.
  void replace(const Eigen::VectorXd& series);
  /// Forgets all but the first leaves.
  void keep_leaves(Index count);

  /// Adds a leaf and returns its log density. Each `key` must stand for one point, and
  /// `write_point` is asked for it only once; it also returns the log prior.
  template <class Write>
  double evaluate(std::uint64_t key, Write write_point) {
    auto [place, is_new] = nodes_.try_emplace(key);
    if (is_new) make(place->second, key, write_point(point_));
    return add_leaf(place->second);
  }
  /// The same at the shape of any evidence's node, without known errors.
  double evaluate(const Node& like);

  [[nodiscard]] const LinearDesign& design() const { return design_; }
  [[nodiscard]] const NoisePrior& prior() const { return prior_; }
  [[nodiscard]] Forms* forms() const { return forms_; }
  [[nodiscard]] const Pattern& pattern() const { return pattern_; }
  [[nodiscard]] Index bytes() const { return bytes_; }
  [[nodiscard]] double freedom() const { return freedom_; }
  /// The working coefficients' means at a leaf.
  [[nodiscard]] const double* coefficients(Index leaf) const {
    return coefficients_.data() + leaf * design_.column_count();
  }
  /// A typical first variance at a leaf.
  [[nodiscard]] double variance(const Leaf& leaf) const {
    return leaf.node->variance.value_or(leaf.energy / freedom_);
  }
  /// Whether there are so many leaves that a chain would have been much faster.
  [[nodiscard]] bool is_spent() const { return static_cast<Index>(leaves.size()) > most_leaves_; }
  /// The series with its gaps bridged, if they make its nodes dear and yet change it little.
  [[nodiscard]] std::optional<Observations> stand_in() const;
  [[nodiscard]] Index heaviest() const;
  /// The noise's cosine coefficients at a leaf, with its gaps drawn and a level of zero.
  Eigen::VectorXd residual(Index leaf, Rng& rng);
  /// The same by time and but for a constant, given working coefficients and a first variance.
  Eigen::VectorXd residual(Index leaf, const Eigen::VectorXd& working, double variance, Rng& rng);
  /// The upper Cholesky factor of the working coefficients' covariance, over the first variance.
  [[nodiscard]] Eigen::MatrixXd root(Index leaf) const;
  CosineTransform& transform() { return transform_; }

  std::vector<Leaf> leaves;

 private:
  bool choose_route(const Observations& observations);
  void pass_to_route();
  void make(Node& node, std::uint64_t key, double log_prior);
  void complete(Node& node);
  /// Returns the terms of the log posterior that the determinants give.
  double prepare(Node& node);
  double add_leaf(Node& node);

  const LinearDesign& design_;
  Forms* forms_;
  CosineTransform transform_;
  NoisePrior prior_;
  Pattern pattern_;
  bool had_errors_ = false;
  std::unique_ptr<Route> route_;
  double freedom_ = 0;
  Index most_leaves_ = 0;
  std::unordered_map<std::uint64_t, Node> nodes_;
  /// What the nodes take up, and how much they may.
  Index bytes_ = 0, room_ = 0;
  /// The series less its least-squares fit, and that fit's mean and working coefficients.
  Eigen::VectorXd series_, fitted_;
  double mean_ = 0;
  std::vector<double> point_, products_, coefficients_;
};

}  // namespace longwave::exact
