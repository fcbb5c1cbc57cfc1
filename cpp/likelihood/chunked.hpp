#pragma once
#include <Eigen/Core>
#include <vector>

#include "likelihood/averaged_variogram.hpp"
#include "likelihood/history.hpp"

namespace longwave {

/// The Gaussian likelihood of series with an unknown constant, gaps and known errors, for any
/// variogram: a product over short chunks, each given its history (Vecchia's approximation).
class ChunkedLikelihood {
 public:
  /// Each column of `series` is one series; all have the gaps of `record`. Of more than
  /// `most_points` observations, evenly spread chunks with about that many are used.
  ChunkedLikelihood(const Measured& measured, const Eigen::Ref<const Eigen::MatrixXd>& series,
                    Index most_points);

  /// A series' log-likelihood is -(log_determinant + squares + count ln(2 pi)) / 2.
  struct Terms {
    double log_determinant = 0;
    /// One for each series. Infinite if the variogram is numerically singular.
    Eigen::VectorXd squares;
  };
  [[nodiscard]] Terms evaluate(const AveragedVariogram& variogram) const;
  /// The number of observations that the likelihood is a density of.
  [[nodiscard]] Index count() const { return count_; }

 private:
  /// Successive chunks with the same pattern of gaps and errors share one factorisation.
  struct Pattern {
    /// The history, then the chunk's own points, in times from the first block.
    std::vector<Block> blocks;
    Index points = 0;
    /// (blocks - 1, chunks * series), column-major: each block's mean less the first one's.
    std::vector<double> contrasts;
  };
  void add_chunk(const Measured& measured, const Eigen::Ref<const Eigen::MatrixXd>& series,
                 const History& history, const std::vector<Index>& times);

  std::vector<Pattern> patterns_;
  Index series_count_;
  Index count_ = 0;
};

}  // namespace longwave
