#include "engine/network/series_draw.hpp"

#include <algorithm>
#include <cmath>

#include "support/small_matrix.hpp"

namespace longwave::network {
namespace {

constexpr int kMostIterations = 300;
/// The squared error that may be left, in standard deviations, summed over all the values.
constexpr double kTolerance = 3e-3;

}  // namespace

SeriesDraw::SeriesDraw(const NetworkSampler& sampler)
    : places_(sampler.places),
      grid_(sampler.members[sampler.site_count()]->design().grid(0)),
      cover_(grid_.basis.size(), places_.size()) {
  const Index n = cover_.rows();
  for (Index i = 0; i < cover_.cols(); ++i) {
    std::vector<double> sums(n + 1);
    for (Index t = 0; t <= n; ++t)
      sums[t] = static_cast<double>(std::clamp<Index>(t - places_[i].start, 0, places_[i].size));
    const std::vector<float> shares = grid_.local_means(sums);
    for (Index j = 0; j < n; ++j)
      cover_(j, i) = j < grid_.coarse_size() ? sums[n] / static_cast<double>(n) : shares[j];
  }
}

void SeriesDraw::fit_preconditioner(const Members& members, const MatrixXd& loadings) {
  const Index n = cover_.rows(), count = loadings.rows();
  factors_.setZero(n, count * count);
  const auto add_band = [&](Index first, Index size, double frequency) {
    for (Index i = 0; i < cover_.cols(); ++i) {
      const double precision = 1 / members[i]->power_at(frequency);
      for (Index a = 0; a < count; ++a) {
        for (Index b = 0; b <= a; ++b) {
          factors_.col(a * count + b).segment(first, size) +=
              precision * loadings(a, i) * loadings(b, i) * cover_.col(i).segment(first, size);
        }
      }
    }
  };
  double frequency = 0.66 * kPi;
  for (const auto& [offset, size] : grid_.basis.levels()) {
    add_band(offset, size, frequency);
    frequency /= 2;
  }
  for (Index degree = 1; degree < grid_.coarse_size(); degree *= 2) {
    add_band(degree, std::min(degree, grid_.coarse_size() - degree),
             3 * static_cast<double>(degree) / static_cast<double>(n));
  }
  for (Index j = 1; j < n; ++j) {
    cholesky_in_place(
        count, [&](Index a, Index b) -> double& { return factors_(j, a * count + b); }, 0, 1e-14);
  }
}

MatrixXd SeriesDraw::preconditioned(MatrixXd series) {
  const Index count = series.cols(), rest = series.rows() - 1;
  const auto own = [&](Index a) { return series.col(a).tail(rest).array(); };
  const auto factor = [&](Index a, Index b) {
    return factors_.col(a * count + b).tail(rest).array();
  };
  for (Index a = 0; a < count; ++a) {
    grid_.transform().forward(&series(0, a), scratch_);
    for (Index b = 0; b < a; ++b) own(a) -= factor(a, b) * own(b);
    own(a) /= factor(a, a);
  }
  for (Index a = count - 1; a >= 0; --a) {
    for (Index b = a + 1; b < count; ++b) own(a) -= factor(b, a) * own(b);
    own(a) /= factor(a, a);
  }
  series.row(0).setZero();  // Every level is free, so the series have none.
  for (Index a = 0; a < count; ++a) grid_.transform().inverse(&series(0, a), scratch_);
  return series;
}

MatrixXd SeriesDraw::draw(Rng& rng, const Members& members, const MatrixXd& loadings) {
  fit_preconditioner(members, loadings);
  const auto seen_by = [&](Index i, const MatrixXd& series) {
    VectorXd own = VectorXd::Zero(places_[i].size);
    for (Index k = 0; k < series.cols(); ++k)
      own += loadings(k, i) * series.col(k).segment(places_[i].start, own.size());
    return members[i]->whitened(own);
  };
  const auto gathered = [&](const auto& whitened) {
    MatrixXd total = MatrixXd::Zero(cover_.rows(), loadings.rows());
    for (Index i = 0; i < cover_.cols(); ++i) {
      const VectorXd own = members[i]->to_series(members[i]->projected(whitened(i)));
      for (Index k = 0; k < total.cols(); ++k)
        total.col(k).segment(places_[i].start, own.size()) += loadings(k, i) * own;
    }
    return total;
  };
  const auto dot = [](const MatrixXd& a, const MatrixXd& b) { return a.cwiseProduct(b).sum(); };

  Eigen::VectorXf noise;
  MatrixXd remainder = gathered([&](Index i) {
    const VectorXd& misfit = members[i]->misfit();
    noise.resize(simd::padded(misfit.size()));
    fill_normal(rng, noise.data(), misfit.size());
    return VectorXd(misfit + noise.head(misfit.size()).cast<double>());
  });
  MatrixXd direction = preconditioned(remainder);
  MatrixXd change = MatrixXd::Zero(direction.rows(), direction.cols());
  double error = dot(remainder, direction), longest = 1;
  // A long step shows that the preconditioner understates the error by that much.
  for (int iteration = 0; error * longest > kTolerance; ++iteration) {
    throw_if_stopped();
    const MatrixXd product = gathered([&](Index i) { return seen_by(i, direction); });
    const double length = error / dot(direction, product);
    if (iteration == kMostIterations || !(length > 0)) {
      ++unsolved_;
      break;
    }
    longest = std::max(longest, length);
    change += length * direction;
    remainder -= length * product;
    const MatrixXd next = preconditioned(remainder);
    const double before = std::exchange(error, dot(remainder, next));
    direction = next + error / before * direction;
  }
  for (Index i = 0; i < cover_.cols(); ++i) members[i]->shift(seen_by(i, change));
  return change;
}

}  // namespace longwave::network
