#pragma once
#include <array>
#include <cstdint>
#include <vector>

#include "engine/adaptive/cells.hpp"
#include "random/rng.hpp"

namespace longwave {

/// How the noise's variance goes from cell to cell. It is a level times a factor of the cell's own.
/// The level is a Markov chain on eight values, which follows slow changes and clusters of
/// volatility. The factor is inverse gamma, which gives heavy tails.
class LevelChain {
 public:
  static constexpr int kLevels = 8, kMiddle = 3;
  using Chances = std::array<float, kLevels>;
  struct Law {
    double step, restlessness, freedom;
  };
  struct Path {
    std::vector<std::uint8_t> levels;
    std::vector<double> factors;
  };
  /// Cells [first, end), whose variances are `unit` times what the chain draws.
  struct Stretch {
    Index first, end;
    double unit;
  };

  explicit LevelChain(const Law& law);

  [[nodiscard]] const Law& law() const { return law_; }
  [[nodiscard]] double variance(int level) const { return variances_[level]; }
  static double move_chance(double restlessness, int from, int to);
  static bool is_end(int level) { return level == 0 || level == kLevels - 1; }

  /// Returns the log likelihood of the stretch's cells alone, between the levels on either side.
  double filter(const CellVariances& cells, const Path& path, const Stretch& stretch,
                std::vector<Chances>& filtered) const;
  /// Draws the stretch's part of the path, after `filter`.
  void draw_backwards(Rng& rng, const CellVariances& cells, const Stretch& stretch,
                      const std::vector<Chances>& filtered, Path& path) const;

 private:
  Law law_;
  std::array<double, kLevels> variances_{};
  Chances log_variances_{}, inverses_{};
  /// The chances of going between two levels, either way.
  std::array<Chances, kLevels> moves_{};
};

}  // namespace longwave
