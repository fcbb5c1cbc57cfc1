#include "estimate/level_basis.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "wavelet/periodic.hpp"

namespace longwave {

LevelBasis::LevelBasis(Index n, Filter filter, bool periodic, int coarsest)
    : size_(n), filter_(std::move(filter)) {
  if (n < 4) throw std::invalid_argument("A wavelet transform needs at least 4 values.");
  if (!periodic) interval_.emplace(n, filter_);
  const double fewest_kept = std::exp2(std::max(coarsest, 0) - 0.5);
  for (Index stop = n;;) {
    const bool split = interval_ && levels_.size() < interval_->levels().size();
    const Index start = split ? interval_->levels()[levels_.size()].offset : stop / 2;
    if (start < fewest_kept && !levels_.empty()) break;
    levels_.emplace_back(start, stop);
    stop = start;
  }
  if (periodic && static_cast<int>(levels_.size()) > periodic_max_depth(n)) {
    throw std::invalid_argument("The periodic transform needs a multiple of " +
                                std::to_string(Index{1} << levels_.size()) + " values, not " +
                                std::to_string(n) + "; set boundary to 'interval'.");
  }
}

void LevelBasis::forward(const double* series, double* coefficients) const {
  if (!interval_) {
    periodic_forward(filter_, series, size_, static_cast<int>(levels_.size()), coefficients);
    return;
  }
  std::vector<double> scratch;
  std::copy_n(series, size_, coefficients);
  interval_->forward(coefficients, scratch);
}

void LevelBasis::inverse(const double* coefficients, double* series) const {
  if (!interval_) {
    periodic_inverse(filter_, coefficients, size_, static_cast<int>(levels_.size()), series);
    return;
  }
  std::vector<double> scratch;
  std::copy_n(coefficients, size_, series);
  interval_->inverse(series, scratch);
}

}  // namespace longwave
