#include "noise/swing.hpp"

#include <algorithm>

#include "support/prior.hpp"

namespace longwave {
namespace {

constexpr const DefaultPrior::Swings& kSwings = kPrior.swings;

}  // namespace

SwingRange SwingRange::whole(Index n) {
  return {std::log(2 * kPi * kSwings.fewest / static_cast<double>(n)),
          std::log(2 * kPi / kSwings.shortest_period), std::log(kSwings.narrowest)};
}

double SwingRange::widest(double log_angle) {
  return std::min(std::log(kSwings.widest), std::log(kSwings.fastest_decay) - log_angle);
}

bool SwingRange::contains(const Swing& swing) const {
  return swing.log_angle > slowest && swing.log_angle < fastest && swing.log_width > narrowest &&
         swing.log_width < widest(swing.log_angle) && swing.strength > swing.loss() &&
         swing.strength < 1;
}

double SwingRange::log_density(const Swing& swing) const {
  return -std::log((fastest - slowest) * (widest(swing.log_angle) - narrowest) * swing.strength *
                   -std::log(swing.loss()));
}

Swing SwingRange::at(double angle, double width, double strength) const {
  Swing swing{slowest + angle * (fastest - slowest)};
  swing.log_width = narrowest + width * (widest(swing.log_angle) - narrowest);
  swing.strength = std::pow(swing.loss(), 1 - strength);
  return swing;
}

Swing SwingRange::draw(Rng& rng) const {
  const double angle = rng.uniform(), width = rng.uniform();
  return at(angle, width, rng.uniform());
}

double SwingRange::finest_scale(double lower, double upper) const {
  if (!is_open()) return HUGE_VAL;
  return std::hypot(std::exp(narrowest), std::max({slowest - upper, lower - fastest, 0.0}));
}

}  // namespace longwave
