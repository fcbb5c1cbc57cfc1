#include "support/factored_fft.hpp"

#include <algorithm>
#include <array>

#include "support/simd.hpp"

namespace longwave {
namespace {

constexpr Index kWide = simd::kDoubleLanes;

Index in_fours(Index count) { return (count + kWide - 1) / kWide * kWide; }

/// out[c * stride + r] is the sum over j of left[j * rows + r] right[j * columns + c].
LONGWAVE_INLINE void multiply(const double* left, Index rows, const double* right, Index columns,
                              Index depth, double* out, Index stride) {
  // Neighbouring columns would be loaded as one vector and shuffled, which is slower.
  const Index apart = columns / kWide;
  for (Index r = 0; r < rows; r += 2 * kWide) {
    for (Index c = 0; c < apart; ++c) {
      std::array<simd::Doubles, 2 * kWide> sums{};
      for (Index j = 0; j < depth; ++j) {
        const simd::Doubles upper = simd::load(left + j * rows + r),
                            lower = simd::load(left + j * rows + r + kWide);
#pragma GCC unroll 4
        for (Index i = 0; i < kWide; ++i) {
          const simd::Doubles weight = right[j * columns + c + i * apart];
          sums[2 * i] += upper * weight;
          sums[2 * i + 1] += lower * weight;
        }
      }
#pragma GCC unroll 8
      for (Index i = 0; i < 2 * kWide; ++i)
        simd::store(out + (c + i / 2 * apart) * stride + r + i % 2 * kWide, sums[i]);
    }
  }
}

std::complex<double> root_of_unity(Index power, Index n) {
  return std::polar(1.0, -2 * kPi * static_cast<double>(power) / static_cast<double>(n));
}

/// A value that is its own mirror image is added to itself, and so gets half the weight.
void write_waves(Index n, Index stride, std::vector<double>& cosines, std::vector<double>& sines) {
  std::vector<std::complex<double>> roots(n);
  for (Index i = 0; i < n; ++i) roots[i] = root_of_unity(i, n);
  cosines.resize((n / 2 + 1) * stride);
  sines.resize(cosines.size());
  for (Index j = 0; j <= n / 2; ++j) {
    for (Index k = 0, power = 0; k <= n / 2; ++k, power += power + j < n ? j : j - n) {
      cosines[j * stride + k] = roots[power].real() / (j == 0 || 2 * j == n ? 2 : 1);
      sines[j * stride + k] = 2 * power == n ? 0 : roots[power].imag();
    }
  }
}

}  // namespace

std::optional<FactoredFft> FactoredFft::within(Index n, Index most) {
  Index best = 0, least = most * n;
  for (Index a = 1; a <= std::min(n, 2 * most); ++a) {
    if (n % a != 0) continue;
    const Index b = n / a, half_a = a / 2 + 1, half_b = b / 2 + 1;
    const Index cost =
        2 * simd::padded(half_a) * (half_a * in_fours(b) + 2 * half_b * in_fours(half_b));
    if (cost > least) continue;
    best = a;
    least = cost;
  }
  return best > 0 ? std::optional(FactoredFft(best, n / best)) : std::nullopt;
}

FactoredFft::FactoredFft(Index a, Index b)
    : a_(a),
      b_(b),
      half_a_(a / 2 + 1),
      half_b_(b / 2 + 1),
      padded_a_(simd::padded(half_a_)),
      padded_b_(in_fours(b)),
      padded_half_b_(in_fours(half_b_)),
      turns_(2 * padded_a_ * b),
      sums_(std::max(half_a_ * padded_b_, 2 * padded_a_ * half_b_)),
      differences_(sums_.size()),
      first_(2 * padded_a_ * padded_b_),
      second_(2 * padded_a_ * padded_half_b_) {
  write_waves(a, padded_a_, cosines_a_, sines_a_);
  write_waves(b, padded_half_b_, cosines_b_, sines_b_);
  for (Index j = 0; j < b; ++j) {
    for (Index k = 0; k < half_a_; ++k) {
      const std::complex<double> turn = root_of_unity(j * k, a * b);
      turns_[2 * j * padded_a_ + k] = turn.real();
      turns_[(2 * j + 1) * padded_a_ + k] = turn.imag();
    }
  }
}

void FactoredFft::forward(const double* series, std::complex<double>* terms) {
  const Index row = 2 * padded_a_;
  simd::vectorised([&] {
    fold_series(series);
    multiply(cosines_a_.data(), padded_a_, sums_.data(), padded_b_, half_a_, first_.data(), row);
    multiply(sines_a_.data(), padded_a_, differences_.data(), padded_b_, half_a_,
             &first_[padded_a_], row);
    turn_and_fold();
    multiply(sums_.data(), row, cosines_b_.data(), padded_half_b_, half_b_, first_.data(), row);
    multiply(differences_.data(), row, sines_b_.data(), padded_half_b_, half_b_, second_.data(),
             row);
    write_terms(terms);
  });
}

LONGWAVE_INLINE void FactoredFft::fold_series(const double* series) {
  for (Index j = 0; j < half_a_; ++j) {
    const double *own = series + j * b_, *mirror = series + (j > 0 ? a_ - j : 0) * b_;
    double *sums = &sums_[j * padded_b_], *differences = &differences_[j * padded_b_];
    Index i = 0;
    for (; i + kWide <= b_; i += kWide) {
      simd::store(sums + i, simd::load(own + i) + simd::load(mirror + i));
      simd::store(differences + i, simd::load(own + i) - simd::load(mirror + i));
    }
    for (; i < b_; ++i) {
      sums[i] = own[i] + mirror[i];
      differences[i] = own[i] - mirror[i];
    }
  }
}

LONGWAVE_INLINE void FactoredFft::turn_and_fold() {
  const auto turned = [&](Index at) LONGWAVE_LAMBDA {
    const simd::Doubles x = simd::load(&first_[at]), y = simd::load(&first_[at + padded_a_]);
    const simd::Doubles c = simd::load(&turns_[at]), s = simd::load(&turns_[at + padded_a_]);
    return std::array<simd::Doubles, 2>{x * c - y * s, x * s + y * c};
  };
  for (Index j = 0; j < half_b_; ++j) {
    const Index row = 2 * padded_a_ * j, mirror_row = 2 * padded_a_ * (j > 0 ? b_ - j : 0);
    for (Index k = 0; k < padded_a_; k += kWide) {
      const auto own = turned(row + k), mirror = turned(mirror_row + k);
      for (const Index part : {0, 1}) {
        simd::store(&sums_[row + part * padded_a_ + k], own[part] + mirror[part]);
        simd::store(&differences_[row + part * padded_a_ + k], own[part] - mirror[part]);
      }
    }
  }
}

// Row j gives the terms on both sides of j a.
LONGWAVE_INLINE void FactoredFft::write_terms(std::complex<double>* terms) const {
  const Index last = a_ * b_ / 2;
  for (Index j = 0; j < half_b_; ++j) {
    const double *even = &first_[2 * padded_a_ * j], *odd = &second_[2 * padded_a_ * j];
    const double *even_imaginary = even + padded_a_, *odd_imaginary = odd + padded_a_;
    double* __restrict middle = reinterpret_cast<double*>(terms + j * a_);
    for (Index k = 0, end = std::min(half_a_, last - j * a_ + 1); k < end; ++k) {
      middle[2 * k] = even[k] - odd_imaginary[k];
      middle[2 * k + 1] = even_imaginary[k] + odd[k];
    }
    for (Index k = 1, end = j > 0 ? (a_ + 1) / 2 : 0; k < end; ++k) {
      middle[-2 * k] = even[k] + odd_imaginary[k];
      middle[1 - 2 * k] = odd[k] - even_imaginary[k];
    }
  }
}

}  // namespace longwave
