#include "likelihood/kriging.hpp"

#include <Eigen/Cholesky>

namespace longwave {
namespace {

/// The covariance of a block with itself, on the scale where that of two blocks is minus their
/// averaged variogram. An uneven mean is taken as the even one plus an independent error, which is
/// exact for white noise and keeps the matrix positive definite for any noise.
double self_covariance(const AveragedVariogram& variogram, const PointRun& block) {
  double covariance = block.error_variance - variogram.within(block.span.size());
  Index width = 1;
  for (const double energy : block.unevenness) {
    const double haar_variance =
        static_cast<double>(width) *
        (variogram.between({0, width - 1}, {width, 2 * width - 1}) - variogram.within(width));
    covariance += energy * haar_variance;
    width *= 2;
  }
  return covariance;
}

/// The averaged variogram between `span` and each of blocks 1, 2, ..., `count`.
Eigen::VectorXd distances(const AveragedVariogram& variogram, const std::vector<PointRun>& blocks,
                          Span span, Index count) {
  Eigen::VectorXd result(count);
  for (Index i = 0; i < count; ++i) result[i] = variogram.between(span, blocks[i + 1].span);
  return result;
}

}  // namespace

Eigen::MatrixXd contrast_factor(const AveragedVariogram& variogram,
                                const std::vector<PointRun>& blocks) {
  const auto count = static_cast<Index>(blocks.size()) - 1;
  const double shared = self_covariance(variogram, blocks[0]);
  const Eigen::VectorXd from_first = distances(variogram, blocks, blocks[0].span, count);
  for (Index size = count;; size = size * 3 / 4) {
    Eigen::MatrixXd factor = Eigen::MatrixXd::Zero(size, size);
    for (Index j = 0; j < size; ++j) {
      factor(j, j) = shared + 2 * from_first[j] + self_covariance(variogram, blocks[j + 1]);
      for (Index i = j + 1; i < size; ++i) {
        factor(i, j) = shared + from_first[i] + from_first[j] -
                       variogram.between(blocks[i + 1].span, blocks[j + 1].span);
      }
    }
    if (size == 0 || Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(factor).info() == Eigen::Success) {
      return factor;
    }
  }
}

Prediction krige(const AveragedVariogram& variogram, const std::vector<PointRun>& blocks,
                 const std::vector<Index>& times) {
  const Eigen::MatrixXd factor = contrast_factor(variogram, blocks);
  const Index used = factor.rows();
  const auto targets = static_cast<Index>(times.size());
  const double shared = self_covariance(variogram, blocks[0]);
  const Eigen::VectorXd from_first = distances(variogram, blocks, blocks[0].span, used);

  Prediction prediction{Eigen::MatrixXd::Zero(static_cast<Index>(blocks.size()), targets),
                        Eigen::VectorXd(targets)};
  Eigen::MatrixXd gains(used, targets);
  for (Index i = 0; i < targets; ++i) {
    const Span target{times[i], times[i]};
    const double to_first = variogram.between(target, blocks[0].span);
    prediction.variances[i] = shared + 2 * to_first;
    gains.col(i) =
        (from_first - distances(variogram, blocks, target, used)).array() + (shared + to_first);
  }
  factor.triangularView<Eigen::Lower>().solveInPlace(gains);
  prediction.variances -= gains.colwise().squaredNorm().transpose();
  factor.transpose().triangularView<Eigen::Upper>().solveInPlace(gains);
  prediction.weights.middleRows(1, used) = gains;
  prediction.weights.row(0) = 1 - gains.colwise().sum().array();
  return prediction;
}

}  // namespace longwave
