#pragma once
#include <string>
#include <vector>

namespace longwave {

/// An orthonormal filter pair. A coefficient is sum_i filter[i] x[start + i], so `low` and `high`
/// are PyWavelets' `rec_lo` and `rec_hi`: high[i] = (-1)^i low[L - 1 - i].
struct Filter {
  std::vector<double> low;
  std::vector<double> high;

  [[nodiscard]] int length() const { return static_cast<int>(low.size()); }
  [[nodiscard]] int moments() const { return length() / 2; }
};

/// "haar", "db2" to "db10" or "sym4" to "sym10". Throws std::invalid_argument for any other name.
Filter wavelet_filter(const std::string& name);

}  // namespace longwave
