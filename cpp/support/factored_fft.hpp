#pragma once
#include <complex>
#include <optional>
#include <vector>

#include "support/index.hpp"

namespace longwave {

/// The Fourier transform of n = a b real values, laid out as a table, by two matrix products: one
/// down its columns and one along its rows. Neither factor need be small or smooth.
class FactoredFft {
 public:
  /// Returns nothing if every way to factor n takes over `most` multiplications a point.
  static std::optional<FactoredFft> within(Index n, Index most);

  /// Writes n / 2 + 1 terms.
  void forward(const double* series, std::complex<double>* terms);

 private:
  FactoredFft(Index a, Index b);
  void fold_series(const double* series);
  void turn_and_fold();
  void write_terms(std::complex<double>* terms) const;

  /// Each transform is folded about its middle, and so has `half` of its factor's length. Sizes
  /// called `padded` are whole tiles of the product.
  Index a_, b_, half_a_, half_b_, padded_a_, padded_b_, padded_half_b_;
  std::vector<double> cosines_a_, sines_a_, cosines_b_, sines_b_, turns_;
  /// What goes into a product, and what comes out. In a complex row the real parts come first.
  std::vector<double> sums_, differences_, first_, second_;
};

}  // namespace longwave
