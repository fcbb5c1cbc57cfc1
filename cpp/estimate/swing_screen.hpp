#pragma once
#include <Eigen/Core>
#include <vector>

#include "noise/swing.hpp"

namespace longwave {

/// Looks for a swing in the periodogram of series of one length.
///
/// A chain must resolve the spectrum within octaves to place a swing, which is dear. So it is given
/// only those to which Whittle's likelihood leaves some weight, and for most series none.
class SwingScreen {
 public:
  explicit SwingScreen(Index n);

  /// A quick and fairly close lower bound on the odds of a swing, from the noise's n cosines.
  [[nodiscard]] double rough_odds(const Eigen::VectorXd& cosines) const;
  /// From the noise itself, which may have wild points.
  [[nodiscard]] SwingRange range_in(std::vector<double> noise) const;

 private:
  void lay_bands();
  void lay_background();
  void add_candidates();
  /// Fits the background's coefficients to powers by band, and returns their log posterior.
  double fit_background(const Eigen::ArrayXd& powers, Eigen::VectorXd& coefficients) const;
  [[nodiscard]] Eigen::ArrayXd powers_of(const Eigen::VectorXd& cosines) const;
  /// By candidate.
  [[nodiscard]] Eigen::ArrayXd log_odds(const Eigen::ArrayXd& powers) const;
  [[nodiscard]] SwingRange range_around_best(const Eigen::ArrayXd& fits) const;

  Index n_;
  SwingRange whole_;
  /// Where each band of cosines starts, and where the last ends.
  std::vector<Index> starts_;
  /// By band: its middle, and the information in it about the log spectrum.
  Eigen::ArrayXd versines_, weights_;
  /// The log spectrum without a swing is linear in these (bands, terms), with normal coefficients.
  Eigen::MatrixXd shapes_;
  Eigen::VectorXd precisions_;
  /// (terms, terms): the inverse of their information.
  Eigen::MatrixXd covariance_;

  std::vector<Swing> candidates_;
  /// By candidate: the log of its share of the prior odds. Then a lower bound on its log odds, as a
  /// constant and (candidates, bands + terms) factors of the fit without a swing.
  std::vector<double> log_priors_;
  Eigen::ArrayXd constants_;
  Eigen::MatrixXf factors_;
};

}  // namespace longwave
