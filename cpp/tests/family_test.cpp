// The map from latent values to what is seen, and its means, each against a slow plain version.
#include "family/family.hpp"

#include <Eigen/Cholesky>
#include <numeric>

#include "engine/adaptive/mean_scale.hpp"
#include "family/skew_prior.hpp"
#include "family/smearing.hpp"
#include "support/prior.hpp"
#include "tests/check.hpp"
#include "tests/random_problem.hpp"

namespace longwave {
namespace {

using Eigen::ArrayXd;

std::vector<Skew> some_skews() {
  std::vector<Skew> skews{Skew()};
  for (const double side : {1, -1}) {
    for (const double power : {1.0, 0.6, 1e-9, 0.0, -1e-9, -0.5})
      skews.push_back({side, 0.3, 1.7, power, -0.2, 1.3, 2});
  }
  return skews;
}

/// Skewed each way and with a Pareto tail, then amounts with zeros, shares, and counts.
std::vector<Family> some_families() {
  const Skew lognormal{1, 0, 1.5, 0}, root{1, 0, 2.5, 0.5};
  return {{lognormal, {}},
          {{-1, 0, 2, 0.3}, {}},
          {{1, 0, 3, -0.4}, {}},
          {lognormal, {-0.2}},
          {{}, {-1, 0.7}},
          {root, {-1, kUnbounded, 0.8}},
          {root, {-2, kUnbounded, 0.01}}};
}

LONGWAVE_TEST(skew_inverts_and_has_its_slope_from_the_origin_to_beyond_the_top) {
  for (const Skew& skew : some_skews()) {
    for (double log_distance = -6.05; log_distance < 3.5; log_distance += 0.1) {
      const double distance = skew.reach * std::exp(log_distance), step = 1e-5 * distance;
      const double y = skew.centre + (skew.side < 0 ? -1 : 1) * (distance - skew.reach);
      const auto [z, log_slope] = skew.latent(y);
      CHECK_NEAR(skew.value(z), y, 1e-10 * (1 + distance));
      const double slope = (skew.latent(y + step).value - skew.latent(y - step).value) / (2 * step);
      CHECK_NEAR(log_slope + std::log(skew.gain), std::log(slope), 1e-6);
    }
  }
}

LONGWAVE_TEST(skew_is_box_and_cox_s_power_and_ends_at_its_origin) {
  for (const double y : {0.1, 1.0, 7.0}) {
    CHECK_NEAR((Skew{1, 1, 1, 0.5}.latent(y).value), (std::sqrt(y) - 1) / 0.5, 1e-12);
    CHECK_NEAR((Skew{-1, -1, 1, 0}.latent(-y).value), -std::log(y), 1e-12);
  }
  CHECK((Skew{1, 1, 1, 0.5}.latent(0).value) == -kUnbounded);
  CHECK((Skew{-1, -1, 1, 0.5}.latent(3).value) == kUnbounded);
  CHECK((Skew{1, 1, 1, 0.5}.value(-5)) == 0);
}

LONGWAVE_TEST(skew_prior_is_uniform_in_nearness_and_power) {
  std::vector<double> ratios;
  for (const double nearness : {0.02, 0.5, 0.97}) {
    for (const double power : {-0.45, 0.1, 0.9}) {
      constexpr double kStep = 1e-7;
      const SkewPrior::Point at = SkewPrior::point(nearness, power),
                             nearer = SkewPrior::point(nearness + kStep, power),
                             higher = SkewPrior::point(nearness, power + kStep);
      const double area =
          (nearer[0] - at[0]) * (higher[1] - at[1]) - (nearer[1] - at[1]) * (higher[0] - at[0]);
      ratios.push_back(SkewPrior::log_density(at).value_or(kUnbounded) + std::log(std::abs(area)));
      CHECK_NEAR(ratios.back(), ratios.front(), 1e-4);
    }
  }
  CHECK(!SkewPrior::log_density(SkewPrior::point(0.5, kPrior.skew.least_power - 0.01)));
}

LONGWAVE_TEST(skew_prior_keeps_every_value_within_the_origin_and_their_mean_and_spread) {
  Rng rng(1);
  const ArrayXd values = testing::normal_vector(rng, 32).array().exp();
  const std::vector<double> listed(values.begin(), values.end());
  const SkewPrior prior(listed, listed);
  for (int draw = 0; draw < 200; ++draw) {
    const Skew skew = prior.at(draw % 2 == 0 ? 1 : -1, SkewPrior::draw(rng));
    const ArrayXd latent = values.unaryExpr([&](double y) { return skew.latent(y).value; });
    CHECK_NEAR(latent.mean(), values.mean(), 1e-9);
    CHECK_NEAR(latent.square().mean(), values.square().mean(), 1e-9);
  }
}

LONGWAVE_TEST(family_averages_what_is_seen_and_knows_its_thresholds) {
  constexpr double kWidth = 0.1;
  for (const Family& family : some_families()) {
    for (double from = -2.513; from < 2.5; from += 0.07) {
      const ArrayXd fine = from + kWidth * (ArrayXd::LinSpaced(2000, 0, 1999) + 0.5) / 2000;
      const double mean = fine.unaryExpr([&](double z) { return family.seen(z); }).mean();
      // Large counts are summed exactly. Otherwise the middle serves, which is worst at a bound.
      const double tolerance = family.range.unit > 0.5  ? 3e-4
                               : family.range.is_free() ? 4e-3
                                                        : kWidth / 8;
      CHECK_NEAR(family.average(from, from + kWidth), mean, tolerance);

      const double edge = family.threshold(from);
      CHECK(edge == -kUnbounded || family.seen(std::min(edge, 50.0) - 1e-7) <= from);
      CHECK(edge == kUnbounded || family.seen(std::max(edge, -50.0) + 1e-7) > from);
    }
  }
}

double mean_seen(const Family& family, const ArrayXd& latent) {
  return latent.unaryExpr([&](double z) { return family.seen(z); }).mean();
}

LONGWAVE_TEST(smearing_is_the_mean_over_the_samples) {
  Rng rng(2);
  const ArrayXd effects = 0.5 * testing::normal_vector(rng, 4000),
                noise = 0.7 * testing::normal_vector(rng, 4000);
  for (const Family& family : some_families()) {
    for (const Smearing::Span spreads : {Smearing::Span{1, 1}, {0.6, 1.4}}) {
      const Smearing smearing(family, effects, noise, {-1, 0.8}, spreads);
      for (const double centre : {-1.0, -0.37, 0.21, 0.8}) {
        for (const double onward : {0.0, 0.23, 0.8, 1.0}) {
          const double spread = spreads[0] + onward * (spreads[1] - spreads[0]);
          const auto direct = [&](double at) {
            return mean_seen(family, at + effects + spread * noise);
          };
          CHECK_NEAR(smearing(centre, spread), direct(centre), 0.005);
          const double slope = (direct(centre + 0.1) - direct(centre - 0.1)) / 0.2;
          CHECK_NEAR(smearing.slope(centre, spread), slope, 0.06);
        }
      }
    }
  }
}

/// The least-squares coefficients of some columns, beside a level.
Eigen::VectorXd regressed(const Eigen::MatrixXd& columns, const ArrayXd& values) {
  const Eigen::MatrixXd centred = columns.rowwise() - columns.colwise().mean();
  const Eigen::MatrixXd gram = centred.transpose().lazyProduct(centred);
  return gram.llt().solve(centred.transpose() * values.matrix());
}

// With a part of two blocks, a part of one with a column left out, a column in the trend, a jump, a
// bend, a wild point, a gap, two rows at every fifth point, and noise that widens.
void check_mean_scale(const Family& family) {
  constexpr Index kSize = 400, kGap = 50, kWild = 77, kJump = 250, kBend = 120;
  constexpr double kWidening = 0.8, kJumpSize = 0.6;
  Rng rng(5);
  Design design = testing::random_design(kSize, std::vector<bool>(5), TrendKind::piecewise);
  const ArrayXd time = ArrayXd::LinSpaced(kSize, -0.5, 0.5);
  design.covariates.col(4) = time.square() - time.square().mean();
  design.blocks = {{0, 1}, {1, 2}, {2, 4}, {4, 5, Block::Prior::flat, Block::Role::trend}};
  design.blocks[1].part = 0;
  MeanScale::Draw latent{
      0.9 * time - 0.3, Eigen::VectorXd(5), {{kJump, kJumpSize}}, {{kBend, 0.01}}};
  latent.coefficients << 0.3, -0.2, 0, 0.25, 1.5;
  latent.trend.tail(kSize - kJump) += kJumpSize;
  const ArrayXd trend = latent.trend + latent.coefficients[4] * design.covariates.col(4).array();
  ArrayXd spreads = (kWidening * time / 2).exp();
  spreads /= std::sqrt(spreads.square().mean());

  // The samples are the rows, and then the gap.
  Observations observations;
  std::vector<Index> points;
  for (Index point = 0; point < kSize; ++point)
    points.insert(points.end(), point == kGap ? 0 : point % 5 == 1 ? 2 : 1, point);
  const auto rows = static_cast<Index>(points.size());
  points.push_back(kGap);
  Eigen::MatrixXd columns = design.covariates(points, Eigen::seqN(0, 5));
  design.departures.setZero(rows, 5);
  for (Index i = 1; i < rows; ++i) {
    if (points[i] != points[i - 1]) continue;
    design.departures.row(i).head(4) = testing::normal_vector(rng, 4);
    design.departures.row(i - 1) = -design.departures.row(i);
  }
  columns.topRows(rows) += design.departures;
  const ArrayXd effects = columns.leftCols(4) * latent.coefficients.head(4);
  ArrayXd noise = 0.5 * spreads(points) * testing::normal_vector(rng, rows + 1).array();
  const Index wild = std::find(points.begin(), points.end(), kWild) - points.begin();
  noise[wild] = 0;
  const ArrayXd whole = trend(points) + effects + noise;
  for (Index i = 0; i < rows; ++i) {
    observations.rows.push_back({points[i], points[i] % 5 == 1 ? 0.5 : 1,
                                 family.skew.value(whole[i] + (i == wild ? 3 : 0))});
  }
  const RowIntervals table(observations);
  const LatentRows values(table, family.skew, rng);
  const MeanScale::Draw seen =
      MeanScale(design, table, family.range)
          .of(latent, {values, std::vector<double>(kSize, whole[rows]), {{kWild, 3}}, kWidening});

  constexpr double kTolerance = 0.01;
  CHECK_NEAR(latent.spread, std::sqrt(noise.square().mean()), 1e-9);
  const auto mean_at = [&](double centre, double spread) {
    return mean_seen(family, centre + effects + spread * noise / spreads(points));
  };
  const ArrayXd means = trend.binaryExpr(spreads, mean_at);
  const ArrayXd rebuilt = seen.trend + seen.coefficients[4] * design.covariates.col(4).array();
  // For counts the plain mean of so few samples rises in steps, which the tables smooth.
  CHECK_NEAR((rebuilt - means).abs().maxCoeff(), 0, 0.002 + family.range.unit / 30);
  CHECK_NEAR(seen.coefficients[4], regressed(design.covariates.col(4), means)[0], 3 * kTolerance);
  CHECK_NEAR(seen.slope * (kSize - 1), regressed(time, means)[0], kTolerance);
  ArrayXd unbroken = trend + (2 * kJump <= kSize ? kJumpSize : 0);  // Most of the record's level.
  unbroken.tail(kSize - kJump) -= kJumpSize;
  CHECK_NEAR(seen.net_slope * (kSize - 1),
             regressed(time, unbroken.binaryExpr(spreads, mean_at))[0], kTolerance);
  CHECK_NEAR(seen.jumps[0].size, means[kJump] - mean_at(trend[kJump] - kJumpSize, spreads[kJump]),
             2 * kTolerance);
  const double rise =
      mean_at(trend[kBend] + 0.1, spreads[kBend]) - mean_at(trend[kBend] - 0.1, spreads[kBend]);
  CHECK_NEAR(seen.bends[0].size / latent.bends[0].size, rise / 0.2, 0.1);
  CHECK(seen.coefficients[2] == 0);
  for (const std::vector<Index>& part : {std::vector<Index>{0, 1}, {3}}) {
    const Eigen::MatrixXd own = columns(Eigen::seqN(0, rows + 1), part);
    const ArrayXd effect = own * Eigen::VectorXd(latent.coefficients(part));
    const ArrayXd mean =
        effect.unaryExpr([&](double one) { return mean_seen(family, whole - effect + one); });
    CHECK_NEAR((seen.coefficients(part) - regressed(own, mean)).norm(), 0, kTolerance / 5);
  }
}

LONGWAVE_TEST(mean_scale_varies_each_part_while_the_rest_keeps_its_values) {
  for (const Family& family : some_families()) check_mean_scale(family);
}

}  // namespace
}  // namespace longwave
