#pragma once
#include <Eigen/Core>
#include <vector>

#include "likelihood/averaged_variogram.hpp"
#include "likelihood/history.hpp"
#include "likelihood/products.hpp"

namespace longwave {

/// The chunked route, for series with an unknown constant, gaps and known errors, and for any
/// variogram: a product over short chunks, each given its history (Vecchia's approximation).
class ChunkedRoute {
 public:
  /// Each column of `series` has the gaps of `measured`. Of more than `most_points` observations,
  /// evenly spread chunks with about that many are used.
  ChunkedRoute(const Measured& measured, const Eigen::Ref<const Eigen::MatrixXd>& series,
               Index most_points);

  [[nodiscard]] Products products(const AveragedVariogram& variogram) const;

 private:
  /// Successive chunks with the same pattern of gaps and errors share one factorisation.
  struct Pattern {
    /// The history, then the chunk's own points, in times from the first block.
    std::vector<PointRun> blocks;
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
