// Runs a network's chains, and parts their draws among its members.
#include <algorithm>
#include <utility>

#include "engine/network/step.hpp"

namespace longwave::network {
namespace {

/// As `RunSettings::kept_weight`. It holds the kept trends of all sites to 80 MB.
constexpr Index kKeptWeight = 5;
/// Each draw holds some 40 values for every site.
constexpr Index kMostNetworkDraws = 24'000;

/// Copies `width` values from the place `first` on, out of each draw.
std::vector<double> columns_of(const std::vector<double>& all, Index draws, Index first,
                               Index width) {
  const Index stride = static_cast<Index>(all.size()) / draws;
  std::vector<double> own(draws * width);
  for (Index draw = 0; draw < draws; ++draw)
    std::copy_n(all.begin() + draw * stride + first, width, own.begin() + draw * width);
  return own;
}

void part_trends(Posterior& whole, const NetworkSampler& sampler, std::vector<Posterior>& parts) {
  const auto kept = static_cast<Index>(whole.snapshots.size());
  Index first = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    Posterior& part = parts[i];
    const Index n = sampler.members[i]->size;
    for (Snapshot& each : whole.snapshots)
      part.snapshots.emplace_back(std::move(each.parts[i])).draw = each.draw;
    if (sampler.members[i]->has_free_trend) {
      part.trend_mean.assign(&whole.trend_mean[first], &whole.trend_mean[first] + n);
      part.trend_draws.reset(new float[kept * n]);
      for (Index row = 0; row < kept; ++row)
        std::copy_n(&whole.trend_draws[row * sampler.size + first], n, &part.trend_draws[row * n]);
    }
    first += n;
  }
}

}  // namespace

NetworkPosterior fit(std::vector<Site> sites, const Design& shared, RunSettings settings,
                     Job& job) {
  NetworkSampler sampler(std::move(sites), shared, settings.threads);
  const Index count = sampler.site_count();
  // One draw shows how many values each member records.
  std::vector<Scalars> widths(count + 1);
  Rng rng(0);
  NetworkStep probe(sampler, rng);
  probe.advance(rng, false);
  Index place = 0, column = 0;
  for (Index i = 0; i <= count; ++i) {
    probe.member(i).record(widths[i]);
    const auto width = static_cast<Index>(widths[i].noise.size());
    for (const Index own : sampler.members[i]->hidden) sampler.hidden.push_back(place + own);
    // The regional series' noise may be too slight to learn. Only its effect on slopes matters.
    for (Index own = 0; i == count && own < width; ++own) sampler.hidden.push_back(place + own);
    place += width;
    for (const Index own : sampler.members[i]->hidden_columns)
      sampler.hidden_columns.push_back(column + own);
    column += static_cast<Index>(widths[i].coefficients.size());
  }
  for (Index i = 1; i <= 3 * count; ++i) sampler.hidden.push_back(place + i);

  sampler.most_draws = kMostNetworkDraws;
  settings.keep_trend = true;
  settings.kept_weight = kKeptWeight;
  Posterior whole = run_chains(sampler, settings, job);
  const Index draws = whole.chains * whole.draws;
  NetworkPosterior found{std::vector<Posterior>(count + 1),
                         columns_of(whole.scalars.noise, draws, place, 3 * count + 1),
                         sampler.factor_count()};
  Scalars::for_each_field([&](const char* /*name*/, auto field) {
    const std::vector<double> all = std::move(whole.scalars.*field);
    for (Index i = 0, first = 0; i <= count; ++i) {
      const auto width = static_cast<Index>((widths[i].*field).size());
      found.parts[i].scalars.*field = columns_of(all, draws, first, width);
      first += width;
    }
  });
  for (Index i = 0; i <= count; ++i) {
    Posterior& part = found.parts[i];
    part.chains = whole.chains;
    part.draws = whole.draws;
    part.warmup = whole.warmup;
    part.has_tree = sampler.members[i]->has_tree();
  }
  found.parts.back().unsolved_gaps = whole.unsolved_gaps;
  part_trends(whole, sampler, found.parts);
  return found;
}

}  // namespace longwave::network
