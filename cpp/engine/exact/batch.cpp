#include "engine/exact/batch.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace longwave::exact {

struct Batch::Worker {
  /// Forgets the other variants' nodes once they take up too much.
  Summariser& summariser(Index cycles, const LinearDesign& design, const Request& request) {
    constexpr Index kMemory = 100'000'000;  // bytes
    Index others = 0;
    for (const auto& [key, own] : summarisers) others += key == cycles ? 0 : own.bytes();
    for (auto own = summarisers.begin(); others > kMemory && own != summarisers.end();)
      own = own->first == cycles ? std::next(own) : summarisers.erase(own);
    return summarisers.try_emplace(cycles, design, request, forms).first->second;
  }

  Forms forms;
  std::map<Index, Summariser> summarisers;
};

Batch::Batch(Design design, Request request, Index optional)
    : design_(std::move(design)), request_(std::move(request)), optional_(optional) {
  if (const auto& plainest = variant(0).design) plainest_ = &*plainest;
}
Batch::~Batch() = default;

Index Batch::row_size() const { return Summariser::row_size(*plainest_, request_); }

const Batch::Variant& Batch::variant(Index cycles) {
  const std::scoped_lock lock(mutex_);
  Variant& found = variants_[cycles];
  if (found.design) return found;
  const Index slopes = request_.contrasts.cols() - design_.covariates.cols();
  const auto always = static_cast<Index>(request_.cycles.size()) - optional_;
  std::vector<Index> kept(optional_ > 0 ? request_.cycles[always].first
                                        : request_.contrasts.cols());
  std::iota(kept.begin(), kept.end(), 0);
  found.request = request_;
  for (Index bit = 0; bit < optional_; ++bit) {
    Request::Cycle& own = found.request.cycles[always + bit];
    own.count *= cycles >> bit & 1;
    for (Index j = 0; j < own.count; ++j) kept.push_back(own.first + j);
    own.first = static_cast<Index>(kept.size()) - own.count;
  }
  found.request.contrasts.resize(request_.contrasts.rows(), static_cast<Index>(kept.size()));
  for (Index j = 0; j < found.request.contrasts.cols(); ++j)
    found.request.contrasts.col(j) = request_.contrasts.col(kept[j]);
  Design design = design_;
  design.covariates.conservativeResize(Eigen::NoChange, static_cast<Index>(kept.size()) - slopes);
  for (Index j = 0; j < design.covariates.cols(); ++j)
    design.covariates.col(j) = design_.covariates.col(kept[slopes + j] - slopes);
  if (is_linear(design)) found.design.emplace(design, is_possible() ? &likelihood() : nullptr);
  return found;
}

std::unique_ptr<Batch::Worker> Batch::borrow() {
  const std::scoped_lock lock(mutex_);
  if (idle_.empty()) return std::make_unique<Worker>();
  std::unique_ptr<Worker> worker = std::move(idle_.back());
  idle_.pop_back();
  return worker;
}

void Batch::summarise(const SeriesTable& table, const Index* cycles, int threads, double* out,
                      double* completed) {
  const Index n = table.length, width = row_size();
  table.share_out(threads, [&](const SeriesTable::Drain& drain) {
    std::unique_ptr<Worker> worker = borrow();
    Summariser* summariser = nullptr;
    std::optional<Index> last;
    drain([&](Index i, const double* series) {
      if (std::exchange(last, cycles[i]) != cycles[i]) {
        const auto& [design, request] = variant(cycles[i]);
        summariser = design ? &worker->summariser(cycles[i], *design, request) : nullptr;
      }
      if (summariser == nullptr || !summariser->summarise(series, out + i * width)) {
        std::fill_n(out + i * width, width, std::numeric_limits<double>::quiet_NaN());
      } else if (completed != nullptr) {
        std::copy_n(summariser->completed().data(), n, completed + i * n);
      }
    });
    const std::scoped_lock lock(mutex_);
    idle_.push_back(std::move(worker));
  });
}

}  // namespace longwave::exact
