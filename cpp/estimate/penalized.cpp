#include "estimate/penalized.hpp"

#include <Eigen/Cholesky>
#include <Eigen/QR>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "estimate/threshold.hpp"
#include "support/parallel.hpp"

namespace longwave {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int kMostIterations = 5000;
constexpr int kMostRounds = 20;

/// Minimises the objective for given penalties, each time starting from its last answer.
class Backfitter {
 public:
  Backfitter(const VectorXd& w, const MatrixXd& u)
      : w_(w), u_(u), gram_(u.transpose() * u), factor_(gram_), rounding_(1e-14 * w.norm()) {
    if (factor_.info() != Eigen::Success) {
      throw std::invalid_argument("The columns of X are collinear; drop some.");
    }
    beta = factor_.solve(u.transpose() * w);
  }

  [[nodiscard]] VectorXd residuals() const { return w_ - u_ * beta; }
  [[nodiscard]] const MatrixXd& gram() const { return gram_; }

  /// With theta minimised out the loss is Huber's, and one round of backfitting is a proximal
  /// gradient step on it. Nesterov's momentum matters when most residuals pass the threshold.
  void solve(double threshold, const VectorXd& penalties = VectorXd()) {
    const double tolerance = 1e-8 * threshold + rounding_;
    VectorXd ahead = beta;
    int run = 0;
    converged = false;
    for (int iteration = 0; iteration < kMostIterations && !converged; ++iteration) {
      throw_if_stopped();
      const VectorXd clipped = (w_ - u_ * ahead).cwiseMax(-threshold).cwiseMin(threshold);
      const VectorXd gradient = u_.transpose() * clipped;
      const VectorXd next = penalties.size() == 0
                                ? VectorXd(ahead + factor_.solve(gradient))
                                : lasso_step(ahead, gradient, penalties, tolerance);
      const VectorXd step = next - ahead, pull = gram_ * step;
      converged = step.dot(pull) <= tolerance * tolerance;
      run = pull.dot(next - beta) < 0 ? 0 : run + 1;
      ahead = next + run / (run + 3.0) * (next - beta);
      beta = next;
    }
  }

  VectorXd beta;
  bool converged = true;

 private:
  [[nodiscard]] VectorXd lasso_step(VectorXd point, VectorXd gradient, const VectorXd& penalties,
                                    double tolerance) const {
    constexpr int kMostSweeps = 50;
    for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
      double largest = 0;
      for (Index i = 0; i < point.size(); ++i) {
        const double curvature = gram_(i, i);
        const double moved =
            soft_threshold(point[i] + gradient[i] / curvature, penalties[i] / curvature);
        if (moved == point[i]) continue;
        gradient -= gram_.col(i) * (moved - point[i]);
        largest = std::max(largest, std::abs(moved - point[i]) * std::sqrt(curvature));
        point[i] = moved;
      }
      if (largest <= tolerance) break;
    }
    return point;
  }

  const VectorXd& w_;
  const MatrixXd& u_;
  MatrixXd gram_;
  Eigen::LLT<MatrixXd> factor_;
  double rounding_;
};

/// Gannaz's estimate, from the part of the finest level that is orthogonal to the covariates.
double projected_sigma(const VectorXd& w, const MatrixXd& u, Index finest) {
  const Eigen::HouseholderQR<MatrixXd> qr(u.bottomRows(finest));
  const VectorXd rotated = qr.householderQ().transpose() * VectorXd(w.tail(finest));
  return robust_sd(rotated.data() + u.cols(), finest - u.cols());
}

/// Backfits at `multiple` times sigma, taking sigma afresh from the finest residuals until it
/// settles: the first ones carry the error that the trend puts into least squares.
double backfit(Backfitter& fitter, Index finest, double multiple) {
  double sigma = -1;
  for (int round = 0; round < kMostRounds; ++round) {
    const VectorXd residuals = fitter.residuals();
    const double fresh = robust_sd(residuals.data() + residuals.size() - finest, finest);
    if (std::abs(fresh - sigma) <= 1e-4 * fresh) break;
    sigma = fresh;
    fitter.solve(multiple * sigma);
  }
  return sigma;
}

double cross_validate_threshold(Backfitter& fitter) {
  const VectorXd residuals = fitter.residuals();
  const double threshold =
      cross_validated_threshold(residuals.data(), residuals.size(), fitter.beta.size());
  fitter.solve(threshold);
  return threshold;
}

/// Twice Huber's loss.
double huber_deviance(const VectorXd& residuals, double threshold) {
  const Eigen::ArrayXd sizes = residuals.array().abs(), clipped = sizes.min(threshold);
  return (clipped * (2 * sizes - clipped)).sum();
}

/// Walks up the adaptive lasso's path, and leaves `fitter` at its best point.
double cross_validate_lasso(Backfitter& fitter, double threshold) {
  const VectorXd weights = fitter.beta.cwiseAbs().cwiseMax(1e-150).cwiseInverse();
  // Coefficients of the trend that cross the threshold along the path would drown the criterion in
  // noise. So their number is held fixed, and the sum of squares rises as Huber's loss does.
  const VectorXd first = fitter.residuals();
  const Index zeros = (first.array().abs() <= threshold).count();
  const double offset =
      first.array().abs().min(threshold).square().sum() - huber_deviance(first, threshold);
  const auto criterion = [&] {
    const auto freedom = static_cast<double>(zeros - (fitter.beta.array() != 0).count());
    if (freedom < 1) return std::numeric_limits<double>::infinity();
    return (offset + huber_deviance(fitter.residuals(), threshold)) / (freedom * freedom);
  };
  double best = 0, least = criterion();
  VectorXd best_beta = fitter.beta;
  // A coefficient leaves at about its squared t statistic times sigma^2, whatever its units. The
  // path runs from 1/256 to 1024 times the squared threshold.
  for (int step = -24; step <= 30 && !fitter.beta.isZero(0); ++step) {
    const double lasso = threshold * threshold * std::exp2(step / 3.0);
    fitter.solve(threshold, lasso * weights);
    const double score = criterion();
    if (score < least) {
      least = score;
      best = lasso;
      best_beta = fitter.beta;
    }
  }
  fitter.beta = best_beta;
  fitter.solve(threshold, best > 0 ? VectorXd(best * weights) : VectorXd());
  return best;
}

}  // namespace

PenalizedFit fit_penalized(const std::string& method, const VectorXd& w, const MatrixXd& u,
                           Index finest, Index points, std::optional<double> sigma) {
  if (method != "backfit" && method != "backfit-gcv" && method != "legend" && method != "dpplm") {
    throw std::invalid_argument("There is no penalised method called '" + method + "'.");
  }
  if (u.rows() != w.size() || u.cols() < 1 || u.cols() >= finest || finest > w.size()) {
    throw std::invalid_argument("X needs fewer columns than y has finest wavelet coefficients.");
  }
  const double universal = std::sqrt(2 * std::log(static_cast<double>(points)));
  Backfitter fitter(w, u);
  PenalizedFit fit;
  if (sigma || method == "legend") {
    fit.sigma = sigma ? *sigma : projected_sigma(w, u, finest);
    fitter.solve(universal * fit.sigma);
  } else {
    fit.sigma = backfit(fitter, finest, universal);
  }
  fit.threshold = universal * fit.sigma;
  if (method == "backfit-gcv" || method == "dpplm")
    fit.threshold = cross_validate_threshold(fitter);
  if (method == "dpplm") {
    fit.threshold = cross_validate_threshold(fitter);
    fit.lasso = cross_validate_lasso(fitter, fit.threshold);
  }
  fit.beta = fitter.beta;
  fit.theta = fitter.residuals();
  apply_threshold(fit.theta.data(), fit.theta.size(), fit.threshold, false);
  fit.converged = fitter.converged;
  return fit;
}

}  // namespace longwave
