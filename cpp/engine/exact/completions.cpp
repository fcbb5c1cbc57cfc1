#include "engine/exact/completions.hpp"

#include <cmath>

namespace longwave::exact {
namespace {

constexpr Index kAnchors = 8;

}  // namespace

bool Completions::take(const Observations& observations) {
  completed_.values = observations.values.array().isNaN().select(0, observations.values);
  return observed_.take(observations) && whole_.take(completed_);
}

bool Completions::anchor(const std::vector<Leaf>& leaves) {
  double total = 0, reached = 0;
  for (const Leaf& leaf : leaves) total += leaf.weight;
  std::vector<const Node*> nodes;
  for (const Leaf& leaf : leaves) {
    reached += leaf.weight * kAnchors / total;
    while (static_cast<double>(nodes.size()) + 0.5 < reached) nodes.push_back(leaf.node);
  }
  observed_.keep_leaves(0);
  roots_.clear();
  next_anchor_ = 0;
  for (const Node* node : nodes) {
    if (!std::isfinite(observed_.evaluate(*node))) return false;
    roots_.push_back(observed_.root(static_cast<Index>(roots_.size())));
  }
  return nodes.size() == kAnchors;
}

// Anchors take turns, and the density is that of their mixture.
double Completions::draw(Rng& rng) {
  const Eigen::MatrixXd& columns = whole_.design().columns;
  const Index own = next_anchor_++ % kAnchors, m = columns.cols();
  const double variance = observed_.leaves[own].energy / (2 * rng.gamma(observed_.freedom() / 2));
  Eigen::VectorXd normals(m);
  for (double& value : normals) value = std::sqrt(variance) * rng.normal();
  const Eigen::VectorXd working =
      Eigen::Map<const Eigen::VectorXd>(observed_.coefficients(own), m) +
      roots_[own].transpose().lazyProduct(normals);
  const Eigen::VectorXd residual = observed_.residual(own, working, variance, rng);
  const auto but_for_level = [&](Index t) { return residual[t] + columns.row(t).dot(working); };
  const Index known = observed_.pattern().observed[0];
  const double level = completed_.values[known] - but_for_level(known);
  for (const Index t : observed_.pattern().missing) completed_.values[t] = level + but_for_level(t);
  whole_.replace(completed_.values);

  const auto count = static_cast<Index>(whole_.leaves.size());
  Eigen::Array<double, kAnchors, 1> logs;
  for (Index i = 0; i < kAnchors; ++i) {
    const Leaf& anchor = observed_.leaves[i];
    logs[i] = whole_.evaluate(*anchor.node) - anchor.log_density;
  }
  whole_.keep_leaves(count);
  return logs.maxCoeff() + std::log((logs - logs.maxCoeff()).exp().sum());
}

}  // namespace longwave::exact
