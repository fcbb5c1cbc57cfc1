#include "engine/adaptive/regression.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/log_product.hpp"
#include "support/parallel.hpp"
#include "support/small_matrix.hpp"

namespace longwave {
namespace {

/// Tiles keep the residual in the first-level cache while one column after another passes by.
constexpr Index kResidualTile = 1024;
/// So wide a prior that a learned block starts with all that it can take.
constexpr double kSettlingVariance = 100;

/// Subtracts the part of `column` that lies in the tile from `start` on. A column may be short.
LONGWAVE_INLINE void subtract_in_tile(double factor, const std::vector<double>& column, Index start,
                                      std::vector<double>& from) {
  if (factor == 0) return;
  double* __restrict out = from.data();
  const double* __restrict values = column.data();
  const Index end = std::min(start + kResidualTile, static_cast<Index>(column.size()));
  for (Index i = start; i < end; ++i) out[i] -= factor * values[i];
}

/// The second weight of the inclusion rate's beta prior. It is uniform unless candidates are many
/// beside the points, when models that could fit the noise exactly must be kept improbable.
double sparsity(const AdaptiveDesign& design) {
  const auto candidates = static_cast<double>(design.column_count() - design.first_candidate());
  return std::max(1.0,
                  kPrior.points_per_candidate * candidates / static_cast<double>(design.size()));
}

}  // namespace

Regression::Regression(const AdaptiveDesign& design, Departures& departures)
    : design_(design),
      departures_(departures),
      coefficients_(design.column_count()),
      block_variances_(design.blocks().size()),
      inclusion_rate_(1 / static_cast<double>(2 + design.column_count())) {}

void Regression::subtract_fit(const Grid& grid, const std::vector<double>& data,
                              std::vector<double>& residual) const {
  residual.resize(data.size());
  simd::vectorised([&] {
    for (Index start = 0; start < design_.size(); start += kResidualTile) {
      if (&data != &residual) {
        std::copy_n(&data[start], std::min(kResidualTile, design_.size() - start),
                    &residual[start]);
      }
      for (Index j = 0; j < design_.column_count(); ++j) {
        subtract_in_tile(coefficients_[j], grid.columns[j], start, residual);
      }
    }
  });
}

void Regression::draw_coefficients(Rng& rng, const Covariance& covariance,
                                   const std::vector<double>& precisions,
                                   std::vector<double>& residual, bool settling) {
  if (design_.column_count() == 0) return;
  const Grid& grid = covariance.grid;
  whitened_residual_.assign(residual.begin() + 1, residual.begin() + grid.coarse_size());
  covariance.noise.block_factor().whiten(whitened_residual_.data());

  const double scale = covariance.noise.scale();
  Group group;
  for (Index j = 0; j < design_.column_count();) {
    throw_if_stopped();
    if (j == design_.forced_count() && j < design_.first_candidate()) {
      for (std::size_t k = 0; k < design_.blocks().size(); ++k) {
        const Block& block = design_.blocks()[k];
        if (block.prior == Block::Prior::one_of) {
          pick_variants(rng, block, group);
          measure(covariance, precisions, residual, scale, group);
          draw_variant(rng, scale, group);
        } else {
          // The slope comes too, since a block may be able to stand in for it.
          group.size = design_.has_slope() ? 1 : 0;
          group.columns[0] = 0;
          for (Index own = block.first; own < block.end; ++own) group.columns[group.size++] = own;
          measure(covariance, precisions, residual, scale, group);
          draw_learned(rng, scale, k, settling, group);
        }
        commit(covariance, group, residual);
      }
      j = design_.first_candidate();
      continue;
    }
    const bool forced = j < design_.forced_count();
    group.size = 0;
    group.columns[group.size++] = j++;
    while (j < design_.forced_count() && group.size < kTogether) group.columns[group.size++] = j++;
    // Drawing a candidate together with a rival lets one take the other's place in a single step.
    if (const std::vector<Index>& rivals = design_.rivals(j - 1); !rivals.empty()) {
      group.columns[group.size++] = rivals[rng.below(static_cast<Index>(rivals.size()))];
    }
    measure(covariance, precisions, residual, scale, group);
    if (forced) {
      factor(scale, group);
      draw_factored(rng, std::sqrt(scale), group);
    } else {
      draw_selected(rng, scale, group);
    }
    commit(covariance, group, residual);
  }
}

void Regression::follow(Rng& rng, const Covariance& covariance,
                        const std::vector<double>& precisions, std::vector<double>& change,
                        double variance_ratio) {
  whitened_residual_.assign(change.begin() + 1, change.begin() + covariance.grid.coarse_size());
  covariance.noise.block_factor().whiten(whitened_residual_.data());
  Group group;
  for (Index j = 0; j < design_.column_count();) {
    for (group.size = 0; j < design_.column_count() && group.size < kTogether; ++j) {
      if (j < design_.forced_count() || coefficients_[j] != 0) group.columns[group.size++] = j;
    }
    if (group.size == 0) return;
    measure(covariance, precisions, change, variance_ratio * departures_.variance(), group);
    for (int a = 0; a < group.size; ++a) {  // A ridge, since columns with a prior may be collinear.
      group.gram[a][a] += 1;
      group.score[a] += coefficients_[group.columns[a]];
    }
    factor(1, group);
    draw_factored(rng, 0, group);
    commit(covariance, group, change);
  }
}

void Regression::measure(const Covariance& covariance, const std::vector<double>& precisions,
                         const std::vector<double>& residual, double scale, Group& group) {
  const Grid& grid = covariance.grid;
  const Index coarse = grid.coarse_size();
  for (int a = 0; a < group.size; ++a) {
    const std::vector<double>& column = grid.columns[group.columns[a]];
    whitened_columns_[a].assign(column.begin() + 1, column.begin() + coarse);
    covariance.noise.block_factor().whiten(whitened_columns_[a].data());
  }
  const int first_detailed =
      static_cast<Index>(grid.columns[group.columns[0]].size()) == coarse ? 1 : 0;
  simd::vectorised([&] {
    for (int a = 0; a < group.size; ++a) {
      const double* column = whitened_columns_[a].data();
      group.score[a] = simd::dot(column, whitened_residual_.data(), coarse - 1);
      for (int b = 0; b <= a; ++b) {
        group.gram[a][b] = simd::dot(column, whitened_columns_[b].data(), coarse - 1);
      }
    }
    // Tiles keep every column of the group in the first-level cache.
    constexpr Index kTile = 256;
    std::array<double, kTile> weighted;
    for (Index start = coarse; first_detailed < group.size && start < design_.size();
         start += kTile) {
      const Index count = std::min(kTile, design_.size() - start);
      const double* tile = &precisions[start];
      for (int a = first_detailed; a < group.size; ++a) {
        const double* column = &grid.columns[group.columns[a]][start];
        for (Index i = 0; i < count; ++i) weighted[i] = tile[i] * column[i];
        group.score[a] += simd::dot(weighted.data(), &residual[start], count);
        for (int b = first_detailed; b <= a; ++b) {
          group.gram[a][b] +=
              simd::dot(weighted.data(), &grid.columns[group.columns[b]][start], count);
        }
      }
    }
  });
  const Eigen::MatrixXd& departures = design_.departures();
  for (int a = 0; departures.rows() > 0 && a < group.size; ++a) {
    const Eigen::VectorXd weighted =
        scale * departures_.precisions().cwiseProduct(departures.col(group.columns[a]));
    group.score[a] += weighted.dot(departures_.residual);
    for (int b = 0; b <= a; ++b) group.gram[a][b] += weighted.dot(departures.col(group.columns[b]));
  }
  for (int a = 0; a < group.size; ++a) {
    for (int b = 0; b < group.size; ++b) {
      group.score[a] +=
          group.gram[std::max(a, b)][std::min(a, b)] * coefficients_[group.columns[b]];
    }
  }
}

double Regression::factor(double scale, Group& group) {
  auto& factor = group.gram;
  cholesky_in_place(
      group.size, [&](Index i, Index j) -> double& { return factor[i][j]; }, 0, 1e-14);
  double energy = 0;
  LogProduct pivots;
  for (int a = 0; a < group.size; ++a) {
    group.score[a] =
        (group.score[a] - simd::dot(factor[a].data(), group.score.data(), a)) / factor[a][a];
    energy += group.score[a] * group.score[a];
    pivots.multiply(factor[a][a]);
  }
  return energy / (2 * scale) - pivots.value();
}

void Regression::draw_factored(Rng& rng, double spread, Group& group) {
  for (int a = group.size - 1; a >= 0; --a) {
    group.score[a] += spread * rng.normal();
    for (int b = a + 1; b < group.size; ++b) group.score[a] -= group.gram[b][a] * group.score[b];
    group.score[a] /= group.gram[a][a];
  }
}

// Metropolis steps on the block's variance and its presence, with the coefficients integrated out.
void Regression::draw_learned(Rng& rng, double scale, std::size_t block, bool settling,
                              Group& group) {
  const int flat = design_.has_slope() ? 1 : 0, size = group.size;
  const Group measured = group;
  const auto evidence = [&](double variance, Group& factored) {
    factored = measured;
    if (variance == 0) factored.size = flat;
    for (int a = flat; a < factored.size; ++a) factored.gram[a][a] += 1 / variance;
    return factor(scale, factored) - (variance > 0 ? (size - flat) * std::log(variance) / 2 : 0);
  };
  double& variance = block_variances_[block];
  if (settling) variance = kSettlingVariance;
  double current = evidence(variance, group);
  const double odds = design_.blocks()[block].odds;
  Group trial;
  for (int step = 0; step < 8; ++step) {
    double next = 0, hastings = 0;
    if (step % 2 > 0 || settling) {
      if (variance == 0) continue;
      next = variance * std::exp(1.5 * rng.normal());
      hastings = std::log(std::sqrt(next / variance) * (1 + variance) / (1 + next));
    } else {
      next = variance > 0 ? 0 : std::pow(std::tan(rng.uniform() * kPi / 2), 2);
      hastings = std::log(variance > 0 ? 1 / odds : odds);
    }
    if (const double found = evidence(next, trial);
        found - current + hastings > -rng.exponential()) {
      current = found;
      variance = next;
      group = trial;
    }
  }
  draw_factored(rng, std::sqrt(scale), group);
  for (; group.size < size; ++group.size) group.score[group.size] = 0;
}

// The run is cut into groups without regard to the state, of neighbours or of evenly spread
// columns, and the group that holds the present variant is taken.
void Regression::pick_variants(Rng& rng, const Block& run, Group& group) const {
  const Index count = run.end - run.first;
  const double* own = &coefficients_[run.first];
  const Index present =
      (std::find_if(own, own + count, [](double b) { return b != 0; }) - own) % count;
  Index stride = 1, first = 0;
  if (count > kTogether && rng.uniform() < 0.5) {
    stride = (count + kTogether - 1) / kTogether;
    first = present % stride;
  } else if (count > kTogether) {
    first = present - (present + rng.below(kTogether)) % kTogether;
  }
  group.size = 0;
  for (Index k = first; k < std::min(count, first + stride * kTogether); k += stride) {
    if (k >= 0) group.columns[group.size++] = run.first + k;
  }
}

void Regression::draw_variant(Rng& rng, double scale, Group& group) {
  int chosen = 0;
  double best = -HUGE_VAL;
  for (int a = 0; a < group.size; ++a) {
    // The largest of the log weights, each with Gumbel noise added, is a draw from them.
    const double weight = (group.score[a] * group.score[a] / (group.gram[a][a] * scale) -
                           std::log(group.gram[a][a])) /
                              2 -
                          std::log(rng.exponential());
    if (weight > best) {
      best = weight;
      chosen = a;
    }
  }
  const double precision = group.gram[chosen][chosen];
  const double value =
      group.score[chosen] / precision + std::sqrt(scale / precision) * rng.normal();
  group.score = {};
  group.score[chosen] = value;
}

// Draws which of one or two columns are in, with their coefficients integrated out, and then those.
void Regression::draw_selected(Rng& rng, double scale, Group& group) const {
  const double prior_odds = inclusion_rate_ / (1 - inclusion_rate_);
  const auto log_odds = [&](double precision, double score) {
    return std::log(prior_odds / std::sqrt(precision * slab_variance_)) +
           score * score / (2 * precision * scale);
  };
  const double first = group.gram[0][0] + 1 / slab_variance_;
  std::array<double, 4> weights{0, log_odds(first, group.score[0]), 0, 0};
  const int models = 2 * group.size;
  if (group.size == 2) {
    const double second = group.gram[1][1] + 1 / slab_variance_;
    const double share = group.gram[1][0] / first;
    weights[2] = log_odds(second, group.score[1]);
    weights[3] =
        weights[1] + log_odds(std::max(second - share * group.gram[1][0], 1 / slab_variance_),
                              group.score[1] - share * group.score[0]);
  }
  const double largest = *std::max_element(weights.begin(), weights.begin() + models);
  double total = 0;
  for (int model = 0; model < models; ++model) {
    weights[model] = total += std::exp(weights[model] - largest);
  }
  const auto chosen =
      std::upper_bound(weights.begin(), weights.begin() + models - 1, rng.uniform() * total) -
      weights.begin();

  const auto is_in = [&](int a) { return ((chosen >> a) & 1) != 0; };
  if (chosen == 0) {
    group.score = {};
    return;
  }
  if (chosen != 3) group.gram[1][0] = 0;
  for (int a = 0; a < group.size; ++a) group.gram[a][a] += 1 / slab_variance_;
  factor(scale, group);
  draw_factored(rng, std::sqrt(scale), group);
  for (int a = 0; a < group.size; ++a) group.score[a] = is_in(a) ? group.score[a] : 0;
}

void Regression::commit(const Covariance& covariance, const Group& group,
                        std::vector<double>& residual) {
  std::array<double, kMostTogether> changes{};
  for (int a = 0; a < group.size; ++a) {
    changes[a] = group.score[a] - std::exchange(coefficients_[group.columns[a]], group.score[a]);
    departures_.residual -= changes[a] * design_.departures().col(group.columns[a]);
  }
  simd::vectorised([&] {
    for (Index start = 0; start < design_.size(); start += kResidualTile) {
      for (int a = 0; a < group.size; ++a) {
        subtract_in_tile(changes[a], covariance.grid.columns[group.columns[a]], start, residual);
        subtract_in_tile(changes[a], whitened_columns_[a], start, whitened_residual_);
      }
    }
  });
}

void Regression::draw_selection_prior(Rng& rng, double scale) {
  const auto candidates = static_cast<double>(design_.column_count() - design_.first_candidate());
  if (candidates == 0) return;
  const double included = included_count();
  inclusion_rate_ = rng.beta(1 + included, sparsity(design_) + candidates - included);
  slab_variance_ = (1 + included_energy() / scale) / 2 / rng.gamma((1 + included) / 2);
}

void Regression::add_evidence(NoiseEvidence& evidence) const {
  evidence.other_count = included_count();
  evidence.other_energy = included_energy() / slab_variance_;
  for (std::size_t k = 0; k < block_variances_.size(); ++k) {
    if (block_variances_[k] == 0) continue;
    const Index first = design_.blocks()[k].first, size = design_.blocks()[k].end - first;
    evidence.other_count += static_cast<double>(size);
    evidence.other_energy +=
        simd::dot(&coefficients_[first], &coefficients_[first], size) / block_variances_[k];
  }
}

void Regression::assign(std::vector<double> coefficients, double inclusion_rate,
                        double slab_variance, std::vector<double> block_variances) {
  block_variances_ = std::move(block_variances);
  coefficients_ = std::move(coefficients);
  inclusion_rate_ = inclusion_rate;
  slab_variance_ = slab_variance;
}

double Regression::included_count() const {
  return static_cast<double>(std::count_if(coefficients_.begin() + design_.first_candidate(),
                                           coefficients_.end(), [](double b) { return b != 0; }));
}

double Regression::included_energy() const {
  const double* first = coefficients_.data() + design_.first_candidate();
  return simd::dot(first, first, design_.column_count() - design_.first_candidate());
}

}  // namespace longwave
