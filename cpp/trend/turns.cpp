#include "trend/turns.hpp"

#include "trend/rises.hpp"

namespace longwave {

Turns::Turns(const DefaultPrior::Features& prior, std::size_t tries,
             const Eigen::VectorXd& observed, Sites sites, double local)
    : FeatureKind(prior, tries), n_(observed.size()), sites_(std::move(sites)), local_(local) {
  for (Index i = 0, last = -1; i < n_; ++i) {
    if (std::isnan(observed[i])) continue;
    if (last >= 0 && i > last + 1) banks_.push_back({last, i});
    last = i;
  }
}

bool Turns::nudge(Rng& rng, const Feature& from, Feature& to) const {
  const double reach = std::pow(static_cast<double>(n_) / 4, std::pow(rng.uniform(), local_));
  to.position = from.position + (rng.uniform() < 0.5 ? -1 : 1) *
                                    (1 + static_cast<Index>(reach * rng.exponential()));
  return to.position >= 1 && to.position < n_ && proposal_ratio(to) > 0;
}

void Turns::transform(const Grid& grid, Feature& feature) const {
  Hinges hinges = shape(feature.position);
  const auto gap =
      std::upper_bound(banks_.begin(), banks_.end(), hinges.places[0],
                       [](Index place, const auto& banks) { return place < banks[1]; });
  if (gap != banks_.end() && (*gap)[0] <= hinges.places[0]) {
    // On the observations, a hinge between the banks is a blend of hinges at the banks.
    double onward = 0;
    for (int i = 0; i < 2; ++i) {
      onward += hinges.weights[i] * static_cast<double>(hinges.places[i] - (*gap)[0]) /
                static_cast<double>((*gap)[1] - (*gap)[0]);
    }
    hinges = {*gap, {hinges.weights[0] + hinges.weights[1] - onward, onward}};
  }
  SparseCoefficients& column = feature.column;
  if (hinges.places[1] == hinges.places[0] + 1) {
    grid.sparse().step(hinges.places[1], column);
  } else if (grid.sparse().hinge(hinges.places[0], column); hinges.weights[1] == 0) {
    for (auto* values : {&column.leading, &column.values}) {
      for (double& value : *values) value *= hinges.weights[0];
    }
  } else {
    SparseCoefficients other;
    grid.sparse().hinge(hinges.places[1], other);
    column.combine(hinges.weights[0], hinges.weights[1], other);
  }
  feature.removed = line_of(hinges);
  if (keeps_slope || grid.line_has_details()) {
    column.leading[0] = feature.removed.slope = 0;
  } else {
    remove_line(grid, column);
  }
}

Line Turns::line_of(const Hinges& hinges) const {
  const auto n = static_cast<double>(n_);
  Line line;
  for (int i = 0; i < 2; ++i) {
    const double rest = n - 1 - static_cast<double>(hinges.places[i]);
    const double total = hinges.weights[i] * rest * (rest + 1) / 2;
    line.level += total / n;
    line.slope += total * ((n - 1) / 2 - (rest - 1) / 3) * 12 / (n * (n * n - 1));
  }
  return line;
}

void Turns::add_curvature(const Feature& feature, double* out) const {
  const Hinges hinges = shape(feature.position);
  for (int i = 0; i < 2; ++i) out[hinges.places[i] + 1] += feature.height * hinges.weights[i];
}

Jumps::Jumps(const DefaultPrior::Features& prior, const Eigen::VectorXd& observed,
             const std::vector<double>& series, const GivenTurns& given)
    : Turns(prior, 8, observed, Sites::for_jumps(series, observed, given), 3) {
  const Rises rises(series, observed);
  for (Index i = 3; i + 3 < rises.size() && obvious_.size() + 1 < prior.most; ++i) {
    // A jump that falls on a point comes in two parts.
    const Index parts = rises[i] * rises[i + 1] > 0 && rises.is_large(rises[i + 1]) ? 2 : 1;
    if (!rises.stands_out(rises[i], i, parts) || sites_.ratio_to_uniform(rises.place(i)) == 0)
      continue;
    for (Index k = i; k < i + parts; ++k)
      obvious_.push_back({rises.place(k), 0, 0, rises[k], {}, {}});
  }
}

}  // namespace longwave
