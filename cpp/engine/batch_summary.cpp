#include "engine/batch_summary.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <map>

#include "posterior/convergence.hpp"

namespace longwave {
namespace {

using Draws = std::vector<double>;
using NamedDraws = std::map<std::string, Draws>;

Eigen::Map<const Eigen::VectorXd> as_vector(const Draws& draws) {
  return {draws.data(), static_cast<Index>(draws.size())};
}

std::string indexed(const std::string& name, Index index) {
  return name + "[" + std::to_string(index) + "]";
}

void add_cycle(NamedDraws& named, const CycleTerm& cycle, Index number) {
  const Draws& cosines = named.at(indexed("beta", cycle.column));
  const Draws* sines = cycle.alternates ? nullptr : &named.at(indexed("beta", cycle.column + 1));
  std::vector<std::complex<double>> arrows;
  std::complex<double> total = 0;
  for (std::size_t i = 0; i < cosines.size(); ++i) {
    arrows.push_back(sines == nullptr ? cosines[i] * std::polar(1.0, cycle.start)
                                      : std::complex<double>(cosines[i], (*sines)[i]));
    total += arrows.back();
  }
  // Cutting the circle opposite the mean direction keeps means and intervals meaningful.
  const double middle = std::arg(total) + (std::arg(total) < 0 ? 2 * kPi : 0);
  const std::complex<double> turn = std::polar(1.0, -middle);
  Draws& amplitudes = named[indexed("amplitude", number)];
  Draws& phases = named[indexed("phase", number)];
  for (const std::complex<double>& arrow : arrows) {
    amplitudes.push_back(std::abs(arrow));
    phases.push_back(middle + std::arg(arrow * turn));
  }
}

/// Interpolates between order statistics as NumPy does, and reorders `draws`.
double quantile(Draws& draws, double probability) {
  const double place = probability * static_cast<double>(draws.size() - 1);
  const auto below = draws.begin() + static_cast<Index>(place);
  std::nth_element(draws.begin(), below, draws.end());
  if (below + 1 == draws.end()) return *below;
  return *below +
         (place - std::floor(place)) * (*std::min_element(below + 1, draws.end()) - *below);
}

/// The noise's parameters, which come before the slope, on scales where their effect is linear.
std::vector<Draws> noise_drivers(const Run& run, const NamedDraws& named) {
  std::vector<Draws> drivers;
  for (const std::string& name : run.names) {
    if (name == "slope") break;
    drivers.push_back(named.at(name));
    if (name != "sigma2") continue;
    for (double& value : drivers.back()) value = std::log(value);
  }
  return drivers;
}

/// Orthonormal columns that span a constant and the drivers.
Eigen::MatrixXd orthonormal_basis(const std::vector<Draws>& drivers, Index count) {
  // Each term that is fitted adds to the variance of the result, so few draws support few terms.
  const Index most = std::min(1 + static_cast<Index>(drivers.size()), 1 + count / 40);
  Eigen::MatrixXd basis = Eigen::MatrixXd::Zero(count, most);
  basis.col(0).setConstant(1 / std::sqrt(static_cast<double>(count)));
  for (Index j = 1; j < most; ++j) {
    Eigen::VectorXd column = as_vector(drivers[j - 1]);
    const double size = column.norm();
    for (Index i = 0; i < j; ++i) column -= basis.col(i).dot(column) * basis.col(i);
    if (column.norm() > 1e-8 * size) basis.col(j) = column.normalized();
  }
  return basis;
}

}  // namespace

double tail_probability(const Draws& draws, const std::vector<Draws>& drivers) {
  const auto count = static_cast<Index>(draws.size());
  const Eigen::MatrixXd basis = orthonormal_basis(drivers, count);
  const auto project = [&basis](const Eigen::VectorXd& values) -> Eigen::ArrayXd {
    return basis * (basis.transpose() * values);
  };
  const Eigen::ArrayXd means = project(as_vector(draws));
  const Eigen::ArrayXd squares = (as_vector(draws).array() - means).square();
  // Fisher scoring for the log variance. The cap keeps the first steps from overshooting.
  Eigen::ArrayXd log_variances = Eigen::ArrayXd::Constant(count, std::log(squares.mean()));
  for (int step = 0; step < 10; ++step) {
    log_variances += project((squares * (-log_variances).exp()).min(25.0) - 1);
  }
  const Eigen::ArrayXd scores = means * (-0.5 * log_variances).exp() / std::sqrt(2.0);
  double below = 0;
  double above = 0;
  for (const double score : scores) {
    below += std::erfc(score);
    above += std::erfc(-score);
  }
  return std::min(below, above) / static_cast<double>(count);
}

void summarise(const Run& run, const SummaryPlan& plan, double* out) {
  const Index count = run.chains * run.draws;
  NamedDraws named;
  auto first = run.values.begin();
  for (const std::string& name : run.names) {
    if (name.front() != '_') named[name].assign(first, first + count);
    first += count;
  }
  Index number = 0;
  for (const CycleTerm& cycle : plan.cycles) add_cycle(named, cycle, number++);

  Convergence worst{std::numeric_limits<double>::infinity(), 0};
  for (const std::string& name : plan.parameters) {
    Draws draws = named.at(name);
    const Convergence found = diagnose(draws.data(), run.chains, run.draws);
    worst = {std::min(worst.ess_bulk, found.ess_bulk), std::max(worst.r_hat, found.r_hat)};
    const double mean = as_vector(draws).mean();
    *out++ = mean;
    *out++ = std::sqrt((as_vector(draws).array() - mean).square().sum() /
                       static_cast<double>(count - 1));
    *out++ = quantile(draws, (1 - plan.level) / 2);
    *out++ = quantile(draws, (1 + plan.level) / 2);
  }
  *out++ = worst.ess_bulk;
  *out++ = worst.r_hat;
  *out = named.count("slope") == 0 ? std::numeric_limits<double>::quiet_NaN()
                                   : tail_probability(named["slope"], noise_drivers(run, named));
}

}  // namespace longwave
