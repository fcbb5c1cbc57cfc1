#include "engine/adaptive/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "engine/adaptive/step.hpp"
#include "estimate/swing_screen.hpp"
#include "trend/sharp_detail.hpp"

namespace longwave {
namespace {

/// Jumps close together may stand in for a peak or a steep curve.
bool has_staircase(std::vector<Event> jumps) {
  std::sort(jumps.begin(), jumps.end(), [](Event a, Event b) { return a.position < b.position; });
  for (std::size_t i = 1; i < jumps.size(); ++i) {
    if (jumps[i].position - jumps[i - 1].position < 12) return true;
  }
  return false;
}

}  // namespace

AdaptiveSampler::AdaptiveSampler(std::shared_ptr<const AdaptiveDesign> design,
                                 const Observations& observations)
    : Sampler(design->size(), design->has_free_trend(), 0),
      design_(std::move(design)),
      observations_(observations),
      gaps_(observations),
      noise_prior_(design_->noise(), size, gaps_.shared_variance),
      plain_values_(observations.values) {
  if (observations.values.size() != size || size < 8) {
    throw std::invalid_argument("y must be as long as its design, with at least 8 values.");
  }
  if (design_->grid(0).basis.interval() == nullptr && !observations.complete()) {
    throw std::invalid_argument("This design was prepared for series without gaps or errors.");
  }
  for (Index i = 0; i < design_->noise().shape_count(); ++i) {
    if (design_->noise().parameters()[i].hidden) hidden.push_back(i);
  }
  for (const Block& block : design_->given().blocks) {
    for (Index j = block.first; block.prior == Block::Prior::one_of && j < block.end; ++j)
      hidden_columns.push_back(j);
  }
  default_warmup = Index{has_free_trend ? 150 : 80} *
                   (noise_prior_.dimension() - static_cast<Index>(hidden.size()) > 1 ? 2 : 1);
  std::vector<double> scratch;
  for (Index i = 0; gaps_.size() == 0 && i < design_->grid_count(); ++i) {
    throw_if_stopped();
    transformed_.push_back(gaps_.filled);
    design_->grid(i).forward(transformed_.back().data(), scratch);
  }
  unseen_.resize(design_->grid_count());
  if (design_->trend() == TrendKind::wavelet && gaps_.missing_count > 0) find_unseen();
  if (!observations.are_exact()) intervals_ = std::make_unique<RowIntervals>(observations);
  const Skewness asked = observations.skewness;
  learn_from_pilot(!noise_follows_height(observations.values));
  // Beside the tree, a skew would only be another account of the same peaks.
  if (asked != Skewness::none && !(has_tree_ && asked == Skewness::if_evident)) look_for_skew();
  if (skew_side_ == 0 && observations.range.is_free()) return;
  if (!intervals_) intervals_ = std::make_unique<RowIntervals>(observations);
  mean_scale_ = std::make_unique<MeanScale>(design_->given(), *intervals_, observations.range);
  has_free_trend = true;
  default_warmup = std::max<Index>(default_warmup, 200);
}

// Signal there could only be made up. Once drawn into a gap on one grid it would not be sparse on
// the next, and would spread from grid to grid until it filled the gap.
void AdaptiveSampler::find_unseen() {
  constexpr double kMostMissing = 0.7;
  std::vector<double> missing(size + 1);
  for (Index i = 0; i < size; ++i) {
    missing[i + 1] = missing[i] + (std::isnan(observations_.values[i]) ? 1 : 0);
  }
  for (Index i = 0; i < design_->grid_count(); ++i) {
    const std::vector<float> shares = design_->grid(i).local_means(missing);
    for (Index k = design_->grid(i).coarse_size(); k < size; ++k) {
      if (shares[k] > kMostMissing) unseen_[i].push_back(static_cast<std::int32_t>(k));
    }
  }
}

void AdaptiveSampler::look_for_skew() {
  std::unique_ptr<RowIntervals> unskewed =
      intervals_ ? nullptr : std::make_unique<RowIntervals>(observations_);
  const bool are_exact = unskewed != nullptr;
  if (are_exact) intervals_ = std::move(unskewed);
  Rng rng(0);
  auto pilot = std::make_unique<AdaptiveStep>(*this, rng);
  pilot->settle(rng);
  // Rows beyond a limit start with a law of their own, which would pass for skew.
  for (int sweep = 0; (has_tree_ || intervals_->open_count > 0) && sweep < 20; ++sweep)
    pilot->advance(rng, true);
  const double gain = pilot->skew_gain(rng);
  const Skewness asked = observations_.skewness;
  if (asked == Skewness::if_evident && std::abs(gain) < kPrior.skew.least_gain) {
    if (are_exact) intervals_.reset();
    return;
  }
  skew_side_ = asked == Skewness::right || (asked != Skewness::left && gain > 0) ? 1 : -1;
  pilot->search_skew(rng);
  for (int sweep = 0; sweep < 20; ++sweep) {
    throw_if_stopped();
    pilot->advance(rng, true);
  }
  first_skew_ = pilot->skew_point();
  pilot.reset();
  if (!has_tree_) learn_from_pilot(false);
}

void AdaptiveSampler::learn_from_pilot(bool looks_for_detail) {
  if (!design_->allows_uneven_noise()) return;
  feature_kinds_ = {};
  has_tree_ = false;
  plain_values_ = observations_.values;
  // A pilot chain takes out the covariates and fits the noise roughly.
  // Its seed is fixed, so the model is the same in all runs.
  const Eigen::VectorXd& observed = observations_.values;
  Rng rng(0);
  std::optional<AdaptiveStep> pilot(std::in_place, *this, rng);
  pilot->settle(rng);
  std::vector<double> noise = pilot->observed_residuals();
  const std::vector<double> with_wild_points = noise;
  // Runs of wild points would pass for jumps or for sharp detail.
  if (const Spikes wild(observed, noise); wild.has_runs()) {
    feature_kinds_.spikes.emplace(wild);
    pilot.emplace(*this, rng).settle(rng);
    noise = pilot->observed_residuals();
  }
  pilot_noise_ = noise;
  const GivenTurns& given = design_->given_turns();
  const bool tilt = design_->given().slope == Design::Slope::given_net;
  if (design_->has_free_trend())
    feature_kinds_.jumps.emplace(kPrior.jumps, observed, noise, given).keeps_slope = tilt;
  if (design_->trend() == TrendKind::piecewise) {
    feature_kinds_.bends.emplace(kPrior.bends, observed, given).prior.first_odds =
        kPrior.lone_bend_odds;
  } else if (design_->trend() == TrendKind::wavelet) {
    if (looks_for_detail) look_for_detail(noise);
    feature_kinds_.bends.emplace(kPrior.bends, observed, given);
    feature_kinds_.swells.emplace(observed, design_->rule().nodes(), pilot->noise().spectrum());
  }
  // Where many values are hidden by a bound, the rest would pass for wild points over a calm noise.
  const bool many_hidden =
      intervals_ && 5 * intervals_->open_count > static_cast<Index>(intervals_->rows.size());
  if (feature_kinds_.spikes.emplace(plain_values_, with_wild_points).obvious().empty() &&
      many_hidden)
    feature_kinds_.spikes.reset();
}

void AdaptiveSampler::look_for_detail(const std::vector<double>& noise) {
  const std::vector<Index> places = find_sharp_detail(noise);
  if (places.empty()) return;
  // Jumps need no tree, so a second pilot takes them out. They take the edges of peaks too.
  Rng rng(0);
  AdaptiveStep pilot(*this, rng);
  pilot.settle(rng);
  for (int sweep = 0; sweep < 20; ++sweep) {
    throw_if_stopped();
    pilot.advance(rng, true);
  }
  has_tree_ = has_staircase(pilot.snapshot().jumps) ||
              !find_sharp_detail(pilot.observed_residuals(), 0.5).empty();
  if (has_tree_) plain_values_(places).setConstant(std::numeric_limits<double>::quiet_NaN());
}

// Beside the tree, a swing would only be another account of the same detail.
SwingRange AdaptiveSampler::likely_swings() const {
  if (!design_->noise().is_flexible() || has_tree_) return {};
  return SwingScreen(size).range_in(pilot_noise_);
}

std::unique_ptr<Step> AdaptiveSampler::start(Rng& rng) const {
  auto step = std::make_unique<AdaptiveStep>(*this, rng);
  step->settle(rng);
  return step;
}

}  // namespace longwave
