#include "engine/published/ko_variances.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <stdexcept>
#include <utility>

#include "noise/autocovariance.hpp"
#include "support/dot.hpp"
#include "support/fft.hpp"
#include "support/parallel.hpp"

namespace longwave::published {
namespace {

constexpr int kTerms = 16;
using Terms = Eigen::Matrix<double, kTerms, 1>;

Terms chebyshev_terms(double d) {
  Terms terms;
  terms[0] = 1;
  terms[1] = 4 * d - 1;
  for (int k = 2; k < kTerms; ++k) terms[k] = 2 * terms[1] * terms[k - 1] - terms[k - 2];
  return terms;
}

/// Each level's coefficients that touch neither end share a group; the others have one each.
std::vector<VarianceGroup> detail_groups(const PeriodicBasis& basis) {
  const Index lead = basis.filter().moments() - 1;
  std::vector<VarianceGroup> groups;
  Index from = 0;
  Index to = basis.size();
  int depth = 0;
  for (const PeriodicBasis::Level& level : basis.levels()) {
    ++depth;
    from = (from + lead + 1) / 2;
    to = std::max<Index>(0, (std::min(to, 2 * level.first) - lead) / 2);
    for (Index k = level.count; k > 0;) {
      const Index count = k == to && from < to ? to - from : 1;
      k -= count;
      groups.push_back({level.first + k, count, depth});
    }
  }
  std::reverse(groups.begin(), groups.end());
  return groups;
}

/// The variance of row' x as a function of the autocovariance of x. A row is zero but for one or
/// two stretches, so only the shortest lags and those from one stretch to the other matter.
class RowVariance {
 public:
  explicit RowVariance(const Eigen::VectorXd& row) {
    Index first = -1;
    Index last = 0;
    Index gap = 0;
    Index gap_end = 0;
    for (Index t = 0; t < row.size(); ++t) {
      if (row[t] == 0) continue;
      if (first < 0) first = last = gap_end = t;
      if (t - last - 1 > gap) {
        gap = t - last - 1;
        gap_end = t;
      }
      last = t;
    }
    span_ = last + 1 - first;
    const Index support = span_ - gap;
    const Index after = last + 1 - gap_end;
    Eigen::VectorXd shortened = Eigen::VectorXd::Zero(std::min(span_, 2 * support));
    shortened.head(support - after) = row.segment(first, support - after);
    shortened.tail(after) = row.segment(gap_end, after);

    RealFft fft(fast_fft_length(2 * shortened.size()));
    const Eigen::VectorXcd power = fft.forward(shortened).cwiseAbs2().cast<std::complex<double>>();
    weights_ = 2 * fft.inverse(power).head(shortened.size());
    weights_[0] /= 2;
    near_ = support;
  }

  double operator()(const Eigen::VectorXd& autocovariance) const {
    const Index far = weights_.size() - near_;
    return dot(weights_.data(), autocovariance.data(), near_) +
           dot(weights_.data() + near_, autocovariance.data() + span_ - far, far);
  }

 private:
  Index span_ = 0;
  Index near_ = 0;
  Eigen::VectorXd weights_;
};

}  // namespace

KoVariances::KoVariances(const PeriodicBasis& basis, const Arfima& noise) : n_(basis.size()) {
  const auto depth = static_cast<int>(basis.levels().size());
  if (n_ == Index{1} << depth) {
    PeriodicVariances exact(basis.filter(), n_, depth);
    groups_.assign(exact.groups().begin() + 1, exact.groups().end());
    from_autocovariance_ = [exact = std::move(exact)](const Eigen::VectorXd& autocovariance) {
      const Eigen::VectorXd with_scaling = exact.by_group(autocovariance);
      return with_scaling.tail(with_scaling.size() - 1).eval();
    };
  } else {
    groups_ = detail_groups(basis);
    std::vector<RowVariance> rows;
    for (const VarianceGroup& group : groups_) {
      throw_if_stopped();
      rows.emplace_back(basis.row(group.first));
    }
    from_autocovariance_ = [rows = std::move(rows)](const Eigen::VectorXd& autocovariance) {
      Eigen::VectorXd variances(rows.size());
      for (Index g = 0; g < variances.size(); ++g) variances[g] = rows[g](autocovariance);
      return variances;
    };
  }
  if (noise.order() == 0 && !noise.fixed_d) tabulate();
}

void KoVariances::tabulate() {
  series_.setZero(static_cast<Index>(groups_.size()), kTerms);
  ArfimaShape shape;
  for (int node = 0; node < kTerms; ++node) {
    throw_if_stopped();
    shape.d = (1 + std::cos(kPi * (node + 0.5) / kTerms)) / 4;
    series_ += (2.0 / kTerms) * exact_logs(shape) * chebyshev_terms(shape.d).transpose();
  }
  series_.col(0) /= 2;
  from_autocovariance_ = nullptr;  // Its weights take far more memory than the data.
}

Eigen::VectorXd KoVariances::exact_logs(const ArfimaShape& shape) const {
  try {
    return from_autocovariance_(arfima_autocovariance(shape, n_)).array().log();
  } catch (const std::domain_error&) {
    return Eigen::VectorXd::Constant(static_cast<Index>(groups_.size()),
                                     std::numeric_limits<double>::quiet_NaN());
  }
}

Eigen::VectorXd KoVariances::logs(const ArfimaShape& shape) const {
  if (series_.size() == 0) return exact_logs(shape);
  return series_ * chebyshev_terms(shape.d);
}

}  // namespace longwave::published
