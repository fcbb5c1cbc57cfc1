#include "likelihood/precision.hpp"

#include <Eigen/Cholesky>
#include <cmath>
#include <limits>
#include <map>
#include <stdexcept>
#include <utility>

#include "noise/autocovariance.hpp"
#include "noise/durbin_levinson.hpp"
#include "support/dot.hpp"
#include "support/parallel.hpp"

namespace longwave {
namespace {

/// The filter that gives the error in predicting the last point from all the others.
struct ErrorFilter {
  Eigen::VectorXd taps;
  double variance = 0;
  double log_determinant = 0;
};

/// Hosking's closed form for ARFIMA(0, d, 0).
ErrorFilter fractional_filter(const ArfimaShape& shape, Index n) {
  const double d = shape.d;
  ErrorFilter filter{Eigen::VectorXd::Ones(n)};
  double log_variance = filter.log_determinant = std::log(arfima_autocovariance(shape, 1)[0]);
  for (Index i = 1; i < n; ++i) {
    const auto lag = static_cast<double>(i), remaining = static_cast<double>(n - i);
    filter.taps[i] = filter.taps[i - 1] * ((lag - 1 - d) * remaining / (lag * (remaining - d)));
    const double partial = d / (lag - d);
    log_variance += std::log1p(-partial * partial);
    filter.log_determinant += log_variance;
  }
  filter.variance = std::exp(log_variance);
  return filter;
}

ErrorFilter general_filter(const ArfimaShape& shape, Index n) {
  DurbinLevinson predictor(arfima_autocovariance(shape, n));
  ErrorFilter filter{Eigen::VectorXd::Ones(n)};
  for (Index t = 0; t < n; ++t) {
    if (t > 0) predictor.step();
    filter.log_determinant += std::log(predictor.error_variance());
  }
  filter.taps.tail(n - 1) = -predictor.weights().reverse();
  filter.variance = predictor.error_variance();
  return filter;
}

/// Roughly the covariance of a run of missing values given the rest: sines nearly diagonalise it.
class RunCovariance {
 public:
  RunCovariance(const NoiseModel& noise, const double* values, Index length)
      : fft_(2 * length + 2) {
    const auto size = static_cast<double>(length + 1);
    const Eigen::VectorXd angles = Eigen::VectorXd::LinSpaced(length, 1, size - 1) * (kPi / size);
    const Frequencies<double> at({angles.begin(), angles.end()});
    spectrum_.resize(at.size());
    noise.spectrum(values, at, spectrum_.data());
  }

  void apply(Eigen::Ref<Eigen::VectorXd> run) {
    Eigen::VectorXd odd(fft_.size());
    odd << 0, run, 0, -run.reverse();
    Eigen::VectorXcd terms = fft_.forward(odd);
    terms.segment(1, run.size()).array() *= spectrum_.head(run.size());
    run = fft_.inverse(terms).segment(1, run.size());
  }

 private:
  RealFft fft_;
  Eigen::ArrayXd spectrum_;
};

}  // namespace

NoisePrecision::NoisePrecision(NoiseModel noise, Index n, std::vector<Index> gaps)
    : noise_(std::move(noise)), gaps_(std::move(gaps)), n_(n), fft_(fast_fft_length(2 * n)) {
  if (noise_.arfima() == nullptr) throw std::invalid_argument("The noise must be plain ARFIMA.");
}

void NoisePrecision::set_values(const double* values) {
  // Nearer to 1/2 than this, the level's variance swamps the rest.
  constexpr double kLastStationary = 0.5 - 1e-6;
  values_.assign(values, values + noise_.dimension() + 1);
  ArfimaShape shape = noise_.arfima()->shape(values);
  differences_ = shape.d > kLastStationary ? 1 : 0;
  shape.d = std::max(shape.d - static_cast<double>(differences_), -0.5);
  const Index n = n_ - differences_;
  const bool fractional = shape.ar.empty() && shape.ma.empty();
  const ErrorFilter filter = fractional ? fractional_filter(shape, n) : general_filter(shape, n);
  log_determinant_ = filter.log_determinant + static_cast<double>(n) * std::log(values_.back());
  a_ = filter.taps / std::sqrt(filter.variance * values_.back());
  b_.setZero(n);
  b_.tail(n - 1) = a_.tail(n - 1).reverse();
  a_terms_ = fft_.forward(a_);
  b_terms_ = fft_.forward(b_);
  if (differences_ == 0) return;
  a_.tail(n - 1) -= a_.head(n - 1).eval();
  b_.tail(n - 1) -= b_.head(n - 1).eval();
}

Eigen::MatrixXd NoisePrecision::times(const Eigen::MatrixXd& columns) {
  const Index n = n_ - differences_;
  Eigen::MatrixXd result = Eigen::MatrixXd::Zero(n_, columns.cols());
  for (Index j = 0; j < columns.cols(); ++j) {
    Eigen::VectorXd own = columns.col(j).tail(n);
    if (differences_ > 0) own -= columns.col(j).head(n);
    const Eigen::VectorXcd terms = fft_.forward(own);
    const auto there_and_back = [&](const Eigen::VectorXcd& factor) -> Eigen::VectorXcd {
      throw_if_stopped();
      const Eigen::VectorXd transposed = fft_.inverse(factor.conjugate().cwiseProduct(terms));
      return factor.cwiseProduct(fft_.forward(transposed.head(n)));
    };
    own = fft_.inverse(there_and_back(a_terms_) - there_and_back(b_terms_)).head(n);
    result.col(j).tail(n) = own;
    if (differences_ > 0) result.col(j).head(n) -= own;
  }
  return result;
}

PanelFactor NoisePrecision::among_gaps() const {
  // Each diagonal of the inverse is a running sum, taken up where it was last left.
  std::vector<Index> reached(n_);
  std::vector<double> sums(n_);
  const auto count = static_cast<Index>(gaps_.size());
  PanelFactor entries(count);
  for (Index i = 0; i < count; ++i) {
    throw_if_stopped();
    for (Index j = i; j < count; ++j) {
      const Index diagonal = gaps_[j] - gaps_[i];
      const Index from = reached[diagonal], length = gaps_[i] + 1 - from;
      sums[diagonal] += dot(&a_[from], &a_[from + diagonal], length) -
                        dot(&b_[from], &b_[from + diagonal], length);
      reached[diagonal] += length;
      entries(j, i) = sums[diagonal];
    }
  }
  return entries;
}

Products NoisePrecision::products(const Eigen::MatrixXd& columns) {
  const Index m = columns.cols() - differences_, gaps = static_cast<Index>(gaps_.size());
  const Eigen::MatrixXd weighted = times(columns.rightCols(m));
  Products found{weighted.transpose().lazyProduct(columns.rightCols(m)), n_ - differences_ - gaps,
                 std::numeric_limits<double>::quiet_NaN()};
  PanelFactor factor = among_gaps();
  if (!factor.factor()) return found;
  Eigen::MatrixXd terms = Eigen::MatrixXd::Zero(simd::padded(gaps), m);
  for (Index j = 0; gaps > 0 && j < m; ++j) {
    terms.col(j).head(gaps) = weighted.col(j)(gaps_);
    factor.whiten(&terms(0, j));
  }
  found.matrix -= terms.transpose().lazyProduct(terms);
  found.log_determinant = log_determinant_ + factor.log_determinant();
  return found;
}

// By conjugate gradients, with the columns' coefficients integrated out.
Eigen::VectorXd NoisePrecision::interpolate(const Eigen::VectorXd& series,
                                            const Eigen::MatrixXd& columns) {
  constexpr int kMostSteps = 300;
  const Eigen::MatrixXd means = columns.rightCols(columns.cols() - differences_);
  const Eigen::MatrixXd loads = times(means);
  const Eigen::LLT<Eigen::MatrixXd> gram(loads.transpose().lazyProduct(means));
  const auto weighted = [&](const Eigen::VectorXd& whole) -> Eigen::VectorXd {
    const Eigen::MatrixXd shares =
        gram.solve(Eigen::MatrixXd(loads.transpose().lazyProduct(whole)));
    const Eigen::VectorXd product = times(whole) - loads.lazyProduct(shares);
    return product(gaps_);
  };
  std::map<Index, RunCovariance> runs;
  const auto run_by_run = [&](Eigen::VectorXd own) {
    for (Index first = 0, end = 1; first < own.size(); first = end++) {
      while (end < own.size() && gaps_[end] == gaps_[end - 1] + 1) ++end;
      runs.try_emplace(end - first, noise_, values_.data(), end - first)
          .first->second.apply(own.segment(first, end - first));
    }
    return own;
  };
  Eigen::VectorXd found = series(gaps_), rest = -weighted(series);
  Eigen::VectorXd direction = run_by_run(rest), whole = Eigen::VectorXd::Zero(n_);
  // `error` is about the squared distance from the answer, in standard deviations.
  double error = rest.dot(direction);
  for (int step = 0; !(error < 1e-6); ++step) {
    if (step == kMostSteps) throw std::domain_error("The gaps in y are too long to fill; use fit.");
    whole(gaps_) = direction;
    const Eigen::VectorXd pull = weighted(whole);
    const double length = error / direction.dot(pull);
    found += length * direction;
    rest -= length * pull;
    const Eigen::VectorXd next = run_by_run(rest);
    const double before = std::exchange(error, rest.dot(next));
    direction = next + error / before * direction;
  }
  return found;
}

}  // namespace longwave
