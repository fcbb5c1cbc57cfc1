#include "engine/adaptive/widening.hpp"

#include <cmath>

#include "support/prior.hpp"

namespace longwave {

std::vector<std::uint8_t> Widening::stretches_of(const Grid& grid) {
  std::vector<std::uint8_t> stretches(grid.basis.size());
  grid.for_each_detail([&](Index index, double time, int /*rung*/) {
    stretches[index] = static_cast<std::uint8_t>((time + 0.5) * kStretches /
                                                 static_cast<double>(grid.basis.size()));
  });
  return stretches;
}

Eigen::ArrayXd Widening::variances(double growth, Index count) {
  Eigen::ArrayXd each(count);
  const double ratio = std::exp(growth / static_cast<double>(count));
  double variance = std::exp(-growth / 2) / std::sqrt(ratio);
  for (double& value : each) value = variance *= ratio;
  return each;
}

Widening::Widening(const Eigen::VectorXd& observed) : shares_(Eigen::ArrayXd::Zero(kStretches)) {
  for (Index i = 0; i < observed.size(); ++i)
    shares_[i * kStretches / observed.size()] += std::isnan(observed[i]) ? 0 : 1;
  shares_ /= shares_.sum();
  assign(0);
}

Eigen::ArrayXd Widening::relative(double growth) const {
  const Eigen::ArrayXd each = variances(growth, kStretches);
  return each / (shares_ * each).sum();
}

void Widening::assign(double growth) {
  growth_ = growth;
  weights_ = relative(growth).inverse().cast<float>();
}

void Widening::draw(Rng& rng, const std::vector<std::uint8_t>& stretches,
                    const std::vector<double>& residual, const std::vector<double>& precisions,
                    Index first, double scale) {
  Eigen::ArrayXd counts = Eigen::ArrayXd::Zero(kStretches), energies = counts;
  for (Index i = first; i < static_cast<Index>(stretches.size()); ++i) {
    counts[stretches[i]] += 1;
    energies[stretches[i]] += residual[i] * residual[i] * precisions[i];
  }
  energies /= scale * weights_.cast<double>();
  const double count = counts.sum();
  const double middle = (counts * Eigen::ArrayXd::LinSpaced(kStretches, 0, kStretches - 1)).sum();
  const auto log_posterior = [&](double growth) {
    const Eigen::ArrayXd each = relative(growth);
    return -(count * std::log(each[0]) + middle * growth / kStretches + (energies / each).sum()) /
               2 -
           std::abs(growth) / kPrior.loudness.widening;
  };
  double growth = growth_, current = log_posterior(growth);
  for (int step = 0; step < 5; ++step) {
    const double next = growth + 2.4 * rng.normal() / std::sqrt(2 + count / 24);
    if (const double found = log_posterior(next); found - current > -rng.exponential()) {
      current = found;
      growth = next;
    }
  }
  assign(growth);
}

}  // namespace longwave
