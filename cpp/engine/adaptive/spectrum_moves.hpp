#pragma once
#include <array>
#include <vector>

#include "noise/flexible.hpp"

namespace longwave {

/// The log likelihood's gradient and expected curvature in the log spectrum, by band. Both are
/// padded with zeros to whole vectors.
struct BandScores {
  std::vector<float> score, information;
};

/// Proposals for the flexible spectrum. A bend or the swing is added, removed or moved, and then d
/// and all the changes are drawn afresh from one step of Fisher scoring (Gamerman 1997). The log
/// spectrum is linear in them, so that step is close to their conditional posterior.
class SpectrumMoves {
 public:
  /// `angles` are the bands' typical frequencies.
  SpectrumMoves(const std::vector<double>& angles, Index n, const SwingRange& swings);

  /// How many proposals a sweep should make.
  [[nodiscard]] Index steps() const { return steps_; }

  /// Returns false if there is no such move. Otherwise follow with `log_hastings`.
  bool propose(Rng& rng, const BandScores& here, const double* from, double* to);
  [[nodiscard]] double log_hastings(const BandScores& there, const double* from,
                                    const double* to) const;

 private:
  static constexpr int kMost = Flexible::kMostBends + 1;
  using Vector = std::array<double, kMost>;
  /// A normal law for d and the changes: its precision's Cholesky factor, and its whitened mean.
  struct Normal {
    int size = 0;
    std::array<Vector, kMost> factor{};
    Vector centre{};
  };
  /// Each returns false if there is no such move, and otherwise adds to `forward_`.
  bool add_bend(Rng& rng, double* point);
  bool remove_bend(Rng& rng, double* point);
  bool move_bend(Rng& rng, double* point);
  bool move_swing(Rng& rng, double* point);
  /// By band: how much the swing of `to` lifts the log spectrum above that of `from`.
  void write_lift(const double* from, const double* to);
  /// (1 + bends, bands): minus the log spectrum's derivatives in d and the changes.
  void write_shapes(const double* point, std::vector<float>& shapes) const;
  [[nodiscard]] Normal scoring_step(const BandScores& bands, const double* point,
                                    const std::vector<float>& own, const std::vector<float>& wanted,
                                    double lift_sign, bool walks) const;

  Frequencies<float> bands_;
  std::array<double, 2> corners_;
  SwingRange swings_;
  Index steps_;
  std::vector<float> from_shapes_, to_shapes_, lift_;
  /// Whether the last proposal drew d and the changes afresh.
  bool redraws_ = true;
  /// The log of the forward density, over that of the reverse change of corners or swing.
  double forward_ = 0;
  /// Whether the way back aims at a random walk's d.
  bool back_walks_ = false;
};

}  // namespace longwave
