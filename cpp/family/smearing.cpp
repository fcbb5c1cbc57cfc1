#include "family/smearing.hpp"

#include "support/index.hpp"

namespace longwave {

Smearing::Smearing(const Family& family, const Eigen::ArrayXd& effects, const Eigen::ArrayXd& noise,
                   Span centres, Span spreads)
    : first_(centres[0]), spreads_(spreads) {
  constexpr double kSteps = 96;
  const Index tables = spreads[1] > spreads[0] ? 3 : 1;
  Eigen::ArrayXXd rests(noise.size(), tables);
  for (Index k = 0; k < tables; ++k)
    rests.col(k) =
        effects + (spreads[0] + (spreads[1] - spreads[0]) * static_cast<double>(k) / 2) * noise;
  const double least = rests.minCoeff(), width = rests.maxCoeff() - least;
  step_ = std::max((width + centres[1] - centres[0]) / kSteps, 1e-12);
  const auto bins = static_cast<Index>(width / step_) + 2;
  const auto nodes = static_cast<Index>((centres[1] - centres[0]) / step_) + 2;
  Eigen::VectorXd seen(bins + nodes), shares(bins);
  for (Index i = 0; i < seen.size(); ++i) {
    const double z = first_ + least + step_ * static_cast<double>(i);
    seen[i] = family.average(z - step_ / 2, z + step_ / 2);
  }
  means_.resize(nodes, tables);
  for (Index k = 0; k < tables; ++k) {
    // Each sample is shared between the two nearest bins, which keeps its mean.
    shares.setZero();
    for (const double rest : rests.col(k)) {
      const double place = (rest - least) / step_;
      const auto bin = static_cast<Index>(place);
      shares[bin] += static_cast<double>(bin + 1) - place;
      shares[bin + 1] += place - static_cast<double>(bin);
    }
    shares /= static_cast<double>(noise.size());
    for (Index i = 0; i < nodes; ++i) means_(i, k) = shares.dot(seen.segment(i, bins));
  }
}

double Smearing::operator()(double centre, double spread) const {
  const double place = (centre - first_) / step_;
  const Index node = std::clamp<Index>(static_cast<Index>(place), 0, means_.rows() - 2);
  const auto at = [&](Index k) {
    return means_(node, k) +
           (place - static_cast<double>(node)) * (means_(node + 1, k) - means_(node, k));
  };
  if (means_.cols() == 1) return at(0);
  const double x = (2 * spread - spreads_[0] - spreads_[1]) / (spreads_[1] - spreads_[0]);
  return at(0) * x * (x - 1) / 2 + at(1) * (1 - x * x) + at(2) * x * (x + 1) / 2;
}

}  // namespace longwave
