#pragma once
#include <Eigen/Core>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "engine/exact/bent_spectra.hpp"
#include "engine/exact/lattice.hpp"
#include "engine/exact/mixture.hpp"
#include "engine/exact/steadiness.hpp"
#include "estimate/swing_screen.hpp"

namespace longwave::exact {

/// What is wanted of each series. Columns are numbered from the slope's, if there is one.
struct Request {
  /// A cosine and a sine, or only one of them, or with a `count` of zero a cycle that is absent.
  struct Cycle {
    Index first, count;
  };

  /// (any, columns): the linear combinations to be summarised.
  Eigen::MatrixXd contrasts;
  /// How many of the first get a probability for their sign.
  Index tested = 0;
  std::vector<Cycle> cycles;
  double level = 0.95;
  /// Whether to fit the series' logarithms.
  bool logarithm = false;
  std::uint64_t seed = 0;
};

/// Summarises the posterior of one series after another, straight from its mixture.
class Summariser {
 public:
  Summariser(const LinearDesign& design, const Request& request, Forms& forms);
  Summariser(const Summariser&) = delete;
  Summariser& operator=(const Summariser&) = delete;

  /// A row holds the effective number of draws (infinite after quadrature); a `Summary` of each of
  /// the noise's values that users see, and of each contrast; the probabilities of the signs; for
  /// each cycle, its two means and then the first's variance, their covariance and the second's
  /// variance; and each octave's variance over the model's.
  static Index row_size(const LinearDesign& design, const Request& request);
  /// Takes a series in its own units, with NaN in its gaps. Returns false if it needs a full fit.
  bool summarise(const double* series, double* row);
  /// The last series in any units, with its gaps drawn if the noise is flexible.
  [[nodiscard]] const Eigen::VectorXd& completed() const;
  [[nodiscard]] Index bytes() const { return evidence_.bytes(); }

 private:
  bool standardise(const double* series);
  /// Returns the effective number of draws, or zero.
  double integrate(Rng& rng);
  void write(const Summary& summary, double unit);
  /// For one component whose only visible shape, if it has any, is d.
  void write_simple_noise(const Loudening& loudening);
  Summary memory();
  void write_drawn_noise(Rng& rng);
  void write_contrasts();
  void write_cycles(Index mode);

  const LinearDesign& design_;
  const Request& request_;
  double tail_;
  /// (working columns, contrasts).
  Eigen::MatrixXd contrasts_;
  Evidence evidence_;
  Lattice lattice_;
  std::optional<BentSpectra> bends_;
  /// A series that swings is left to a chain.
  std::optional<SwingScreen> swings_;
  Mixture mixture_;
  /// The series in hand, what it was divided by, and where its next result goes.
  Observations observations_;
  double scale_ = 1;
  double* out_ = nullptr;
  Eigen::VectorXd observed_, contrast_, shift_, mean_shift_;
  Eigen::MatrixXd covariance_;
  Lattice::Draw draw_;
  std::vector<std::pair<double, double>> weighted_;
};

}  // namespace longwave::exact
