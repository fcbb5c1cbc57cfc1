#pragma once
#include <Eigen/Core>
#include <array>
#include <map>
#include <vector>

#include "likelihood/panel_factor.hpp"

namespace longwave {

/// How often noise alone would show each harmonic of a cycle as strongly as a series does. It is
/// compared with nearby periods, which suits any noise. Series with the same gaps, one after
/// another, share most of the work. For one thread at a time.
class CycleTest {
 public:
  struct Problem {
    /// Each harmonic's one or two columns, and the other columns that the series may hold.
    std::vector<Eigen::MatrixXd> waves;
    Eigen::MatrixXd others;
    /// In steps.
    double period;
    /// A chance beyond these is given as the limit, which a few of the periods are enough to show.
    double least, most;
    /// If so many harmonics all have the `most`, the later ones are given it too.
    Index leading;
  };

  explicit CycleTest(const Problem& problem) : problem_(problem) {}

  /// Writes a chance for each harmonic, which is 1 where there are too few periods to tell.
  void write_chances(const double* series, double* out);

 private:
  struct Harmonic {
    Index first_column, width;
    /// The inverse of its coefficients' covariance: the first row, and the last entry.
    std::array<double, 3> information;
    /// The frequencies that it is compared with, in cycles over the bins.
    std::vector<Index> neighbours;
    /// Half the degrees of freedom of their power, and the ratios to it at the limits.
    double freedom, least_ratio, most_ratio;
  };
  /// Cosines and then sines over half of the bins, by frequency. They are made when first needed.
  struct Waves {
    std::vector<float> circle;
    std::vector<std::vector<float>> rows;
  };

  void observe(const double* series);
  /// Returns how many harmonics the bins can show.
  Index lay_bins();
  /// Returns false if a column is not finite.
  bool lay_columns(Index harmonics);
  void add_harmonics(Index count);
  [[nodiscard]] std::vector<Index> neighbours_of(Index harmonic, Index count) const;
  /// Differences between neighbouring bins flatten any trend, and the noise's spectrum with it.
  void write_changes(const double* series, double* out);
  /// Leaves the coefficients and the folded residual, which it scales. Returns its energy.
  double regress(const double* series);
  double power_at(Index frequency);

  const Problem& problem_;
  std::vector<Index> observed_, next_observed_;
  bool is_finite_ = true;
  /// The steps in a bin, and the last bin's number.
  Index width_ = 1, length_ = 0;
  /// For each bin that has values, its number and where they start among `observed_`.
  std::vector<Index> bins_, starts_;
  /// Which of those have another close behind them.
  std::vector<Index> adjacent_;
  /// (length in whole tiles, columns), with zeros where there is no change.
  Eigen::MatrixXd columns_;
  PanelFactor factor_;
  std::vector<Harmonic> harmonics_;
  std::map<Index, Waves> waves_by_length_;
  Waves* waves_ = nullptr;
  std::vector<double> means_, rest_, coefficients_;
  std::vector<float> folded_;
};

}  // namespace longwave
