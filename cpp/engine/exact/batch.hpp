#pragma once
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "engine/exact/summariser.hpp"
#include "support/series_table.hpp"

namespace longwave::exact {

/// Summarises the posteriors of many series of one design, of whose last cycles each has its own.
class Batch {
 public:
  /// A series may lack the last `optional` of the request's cycles, whose columns come last too.
  Batch(Design design, Request request, Index optional);
  Batch(const Batch&) = delete;
  Batch& operator=(const Batch&) = delete;
  ~Batch();

  /// Whether a design can be fitted without a chain, at least if it lacks all those cycles.
  [[nodiscard]] bool is_possible() const { return plainest_ != nullptr; }
  [[nodiscard]] const CosineLikelihood& likelihood() const { return plainest_->likelihood; }
  [[nodiscard]] Index row_size() const;
  /// Writes a row for each series, as `Summariser` does. One that needs a full fit gets a row of
  /// NaN. Each bit of its `cycles` says that it has an optional one. Unless `completed` is null, it
  /// gets the series in any units, with the gaps drawn if the noise is flexible.
  void summarise(const SeriesTable& table, const Index* cycles, int threads, double* out,
                 double* completed);

 private:
  /// The design and the request with only some of the optional cycles.
  struct Variant {
    std::optional<LinearDesign> design;
    Request request;
  };
  struct Worker;
  const Variant& variant(Index cycles);
  std::unique_ptr<Worker> borrow();

  Design design_;
  Request request_;
  Index optional_;
  std::map<Index, Variant> variants_;
  const LinearDesign* plainest_ = nullptr;
  /// Each keeps the nodes that it has made.
  std::vector<std::unique_ptr<Worker>> idle_;
  std::mutex mutex_;
};

}  // namespace longwave::exact
