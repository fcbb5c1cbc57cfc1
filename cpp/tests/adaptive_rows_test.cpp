// The adaptive sampler against its own joint distribution, with shared rows and with each family.
// rows_joint.hpp says what that does and does not cover.
#include <limits>

#include "tests/check.hpp"
#include "tests/random_problem.hpp"
#include "tests/rows_joint.hpp"

namespace longwave {
namespace {

using testing::Fault;
using testing::Faults;
using testing::RowsJoint;
using Ends = std::array<double, 2>;

Ends exactly(Index /*row*/, double y) { return {y, y}; }

constexpr double kGrain = 0.7;
Ends rounded(Index /*row*/, double y) {
  const double steps = std::round(y / kGrain);
  return {kGrain * (steps - 0.5), kGrain * (steps + 0.5)};
}

/// The lower limit falls twice along the record.
Ends within_limits(Index row, double y) {
  const double least = row < 15 ? 0.1 : row < 35 ? -0.3 : -0.7, most = 0.8;
  return y < least ? Ends{-kUnbounded, least} : y > most ? Ends{most, kUnbounded} : Ends{y, y};
}

constexpr Range kCounts{-0.8, kUnbounded, 0.7};
Ends counted(Index row, double y) {
  const double unit = kCounts.unit / (0.5 + static_cast<double>(row % 4) / 2);  // by its exposure
  const double count = std::max(std::round((y - kCounts.low) / unit), 0.0);
  return {count == 0 ? -kUnbounded : kCounts.low + unit * (count - 0.5),
          kCounts.low + unit * (count + 0.5)};
}

constexpr Range kAmounts{-0.15};
Ends with_zeros(Index /*row*/, double y) {
  return y < kAmounts.low ? Ends{-kUnbounded, kAmounts.low} : Ends{y, y};
}

/// A model, and the reference sample from which it takes the priors that depend on data.
struct RowsCase {
  RowsCase(TrendKind trend, const char* noise, Skewness skewness, testing::Instrument instrument,
           Index n = 48, const std::vector<bool>& selectable = {false, true})
      : design(testing::random_design(n, selectable, trend)), instrument(std::move(instrument)) {
    design.noise = NoiseModel(noise);
    observations.skewness = skewness;
    for (Index point = 0; point < n; ++point) {
      if (point != 0 && point != 17 && (point < 30 || point > 33))
        observations.rows.push_back({point, 1, 0});
    }
  }

  /// Gives some points two or three rows, with unequal shares and columns of their own.
  RowsCase& sharing() {
    std::vector<Row> rows;
    for (const Row& row : observations.rows) {
      const std::vector<std::vector<double>> shares{{1}, {0.5, 0.5}, {1}, {0.2, 0.5, 0.3}};
      for (const double share : shares[row.point % 4]) rows.push_back({row.point, share, 0});
    }
    observations.rows = rows;
    Rng rng(9);
    const auto count = static_cast<Index>(rows.size());
    design.departures.resize(count, design.covariates.cols());
    for (Index j = 0; j < design.departures.cols(); ++j)
      design.departures.col(j) = Departures(observations).of(testing::normal_vector(rng, count));
    return *this;
  }

  RowsJoint joint() {
    const Index n = design.covariates.rows();
    const Skewness skewness = observations.skewness;
    const double bend = skewness == Skewness::none ? 1e-9 : skewness == Skewness::left ? -0.6 : 0.6;
    Rng rng(8);
    Eigen::VectorXd& values = observations.values;
    values.setConstant(n, std::numeric_limits<double>::quiet_NaN());
    double point_value = 0;
    for (Index i = 0; i < static_cast<Index>(observations.rows.size()); ++i) {
      Row& row = observations.rows[i];
      if (std::isnan(values[row.point])) {
        values[row.point] = 0;
        point_value = rng.normal() + peak * std::exp(-0.1 * std::pow(row.point - n / 2, 2));
      }
      const double latent = point_value + 0.3 * rng.normal();
      testing::report(row, instrument(i, std::expm1(bend * latent) / bend));
      values[row.point] += row.share * row.value;
    }
    sampler.emplace(std::make_shared<AdaptiveDesign>(design, false, 1, 1), observations);
    CHECK((sampler->skew_side() == 0) == (skewness == Skewness::none));
    CHECK(sampler->has_tree() == (peak > 0));
    return {*sampler, instrument};
  }

  Design design;
  Observations observations;
  testing::Instrument instrument;
  /// A high one brings the tree into the model.
  double peak = 0;
  std::optional<AdaptiveSampler> sampler;
};

constexpr const char* kPowerLaw = "arfima(0,d,0)";
constexpr Fault kFlatterSkew{&Faults::curvature, 0.8},
    kFewerSteepPowers{&Faults::steep_powers, 0.5};
constexpr Fault kDeeper{&Faults::depths, 1.1}, kNearerTheMiddle{&Faults::off_middle, 0.9};
constexpr Fault kLargerOwnErrors{&Faults::errors, 1.05};

LONGWAVE_TEST(rows_keep_their_joint_distribution_with_one_of_some_columns) {
  for (const Index count : {3, 11}) {
    RowsCase model(TrendKind::linear, kPowerLaw, Skewness::none, exactly, 48,
                   std::vector<bool>(count + 2));
    model.design.blocks = {{0, 1},
                           {1, count + 1, Block::Prior::one_of},
                           {count + 1, count + 2, Block::Prior::selected}};
    check_advance(model.joint(), {1500, 12}, Fault{&Faults::first_variant, 2});
  }
}

LONGWAVE_TEST(rows_keep_their_joint_distribution_where_they_share_points) {
  RowsCase model(TrendKind::linear, "flexible", Skewness::none, exactly, 48, std::vector<bool>(5));
  model.design.blocks = {{0, 1}, {1, 4, Block::Prior::learned}, {4, 5, Block::Prior::selected}};
  check_advance(model.sharing().joint(), {1500, 12}, kLargerOwnErrors,
                Fault{&Faults::block_odds, 3});
}

LONGWAVE_TEST(rows_keep_their_joint_distribution_with_a_right_skew) {
  RowsCase model(TrendKind::linear, kPowerLaw, Skewness::right, exactly);
  check_advance(model.joint(), {2000, 12}, kFlatterSkew, kFewerSteepPowers);
}

LONGWAVE_TEST(rows_keep_their_joint_distribution_with_a_left_skew_and_a_free_trend) {
  RowsCase model(TrendKind::wavelet, "flexible", Skewness::left, exactly, 64);
  check_advance(model.joint(), {1500, 12}, kFlatterSkew, kFewerSteepPowers);
}

LONGWAVE_TEST(rows_keep_their_joint_distribution_with_a_skew_and_shared_points) {
  RowsCase model(TrendKind::linear, kPowerLaw, Skewness::right, exactly, 48, std::vector<bool>(5));
  model.design.blocks = {{0, 1}, {1, 4, Block::Prior::learned}, {4, 5, Block::Prior::selected}};
  check_advance(model.sharing().joint(), {1500, 12}, kFlatterSkew, kLargerOwnErrors);
}

LONGWAVE_TEST(rows_keep_their_joint_distribution_with_a_doubtful_skew) {
  RowsCase model(TrendKind::constant, kPowerLaw, Skewness::if_evident, exactly);
  check_advance(model.joint(), {4000, 12}, Fault{&Faults::skew_odds, 2});
}

LONGWAVE_TEST(rows_keep_their_joint_distribution_when_rounded_under_the_tree) {
  RowsCase model(TrendKind::wavelet, kPowerLaw, Skewness::none, rounded, 150);
  model.observations.grain = kGrain;
  model.peak = 60;
  check_advance(model.joint(), {1500, 12}, kNearerTheMiddle, Fault{&Faults::tree, 0.5});
}

LONGWAVE_TEST(rows_keep_their_joint_distribution_when_rounded_skewed_and_shared) {
  RowsCase model(TrendKind::linear, kPowerLaw, Skewness::left, rounded);
  model.observations.grain = kGrain;
  check_advance(model.sharing().joint(), {1500, 12}, kNearerTheMiddle, kFlatterSkew);
}

LONGWAVE_TEST(rows_keep_their_joint_distribution_between_limits) {
  RowsCase model(TrendKind::linear, "arfima(1,d,0)", Skewness::none, within_limits);
  check_advance(model.joint(), {1500, 12}, kDeeper);
}

LONGWAVE_TEST(rows_keep_their_joint_distribution_between_limits_skewed_and_shared) {
  RowsCase model(TrendKind::piecewise, "flexible", Skewness::right, within_limits);
  check_advance(model.sharing().joint(), {1500, 12}, kDeeper, kLargerOwnErrors);
}

LONGWAVE_TEST(rows_keep_their_joint_distribution_as_counts_with_an_exposure) {
  RowsCase model(TrendKind::linear, "flexible", Skewness::right, counted);
  model.observations.range = kCounts;
  model.observations.grain = kCounts.unit;
  check_advance(model.joint(), {2500, 12}, kDeeper, kNearerTheMiddle, kFlatterSkew);
}

LONGWAVE_TEST(rows_keep_their_joint_distribution_as_amounts_with_zeros) {
  RowsCase model(TrendKind::linear, kPowerLaw, Skewness::right, with_zeros);
  model.observations.range = kAmounts;
  check_advance(model.joint(), {1500, 12}, kDeeper, kFlatterSkew);
}

// Its acceptance ratio assumes so, and this sees faults that are too slight for the tests above.
LONGWAVE_TEST(rows_return_to_their_state_when_a_move_of_the_skew_is_undone) {
  for (const bool shared : {false, true}) {
    for (const auto instrument : {exactly, within_limits, counted}) {
      RowsCase model(TrendKind::piecewise, "flexible", Skewness::right, instrument);
      if (shared) model.sharing();
      RowsJoint joint = model.joint();
      Rng rng(4);
      for (int trip = 0; trip < 50; ++trip) CHECK_NEAR(joint.round_trip_error(rng), 0, 1e-8);
    }
  }
}

}  // namespace
}  // namespace longwave
