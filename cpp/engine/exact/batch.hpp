#pragma once
#include <Eigen/Core>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "engine/exact/design.hpp"

namespace longwave::exact {

/// Summarises the posteriors of many series of one design, straight from their mixtures.
class Batch {
 public:
  struct Request {
    /// (any, the slope and the covariates): the linear combinations to be summarised.
    Eigen::MatrixXd contrasts;
    /// How many of the first get a probability for their sign.
    Index tested = 0;
    double level = 0.95;
    /// Whether to fit the series' logarithms.
    bool logarithm = false;
    std::uint64_t seed = 0;
    /// A series that may have a cycle of one of these periods, in steps, is passed over.
    std::vector<double> unwanted_periods;
  };
  /// Series in their own units, with NaN in gaps, in any layout. Strides count values.
  struct Table {
    const double* values;
    Index series_stride, time_stride;
  };

  Batch(std::shared_ptr<const LinearDesign> design, Request request);
  Batch(const Batch&) = delete;
  Batch& operator=(const Batch&) = delete;
  ~Batch();

  [[nodiscard]] const LinearDesign& design() const { return *design_; }
  /// A series' row holds its effective number of draws (infinite after quadrature); a `Summary` of
  /// each of the noise's values that users see, and of each contrast; the probabilities of the
  /// signs; and each octave's variance over the model's.
  [[nodiscard]] Index row_size() const;
  /// Writes a row for each of the `chosen` series. One that needs a full fit gets a row of NaN.
  void summarise(const Table& table, const std::vector<Index>& chosen, int threads, double* out);

 private:
  class Worker;
  std::unique_ptr<Worker> borrow();

  std::shared_ptr<const LinearDesign> design_;
  Request request_;
  /// Each keeps the nodes that it has made.
  std::vector<std::unique_ptr<Worker>> idle_;
  std::mutex mutex_;
};

}  // namespace longwave::exact
