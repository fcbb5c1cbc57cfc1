#pragma once
#include <Eigen/Core>
#include <memory>

#include "support/index.hpp"

namespace longwave {

/// The shortest length, no less than `least`, that transforms at full speed. It is even.
Index fast_fft_length(Index least);

/// Fourier transforms of real series of one length, in O(n log n) for any n >= 1, with NumPy's
/// conventions. Keep one to reuse its tables, and use it from one thread at a time.
class RealFft {
 public:
  explicit RealFft(Index n);
  RealFft(RealFft&&) noexcept;
  RealFft& operator=(RealFft&&) noexcept;
  RealFft(const RealFft&) = delete;
  RealFft& operator=(const RealFft&) = delete;
  ~RealFft();

  [[nodiscard]] Index size() const { return n_; }
  /// The terms (n / 2 + 1,) of at most n values, padded with zeros.
  Eigen::VectorXcd forward(const Eigen::Ref<const Eigen::VectorXd>& series);
  /// The series (n,) with these terms (n / 2 + 1,).
  Eigen::VectorXd inverse(const Eigen::Ref<const Eigen::VectorXcd>& terms);

 private:
  class Plan;
  Index n_;
  std::unique_ptr<Plan> plan_;
};

}  // namespace longwave
