#include "engine/exact/lattice.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace longwave::exact {
namespace {

constexpr double kNothing = -std::numeric_limits<double>::infinity();
constexpr int kKeyBits = 21, kMostCells = 1 << (kKeyBits - 1);
constexpr int kParts = 4;
/// The log ratio of two variances is this times a sinh, which shortens the prior's long tails.
constexpr double kRatioScale = 4;
/// A slice that is wide may hold more than its height suggests.
constexpr double kAllowance = 4;

/// The values on either side of a cell. One that is absent continues the line from the other.
template <class Cell>
std::array<double, 2> neighbours(const std::vector<Cell>& cells, std::size_t i) {
  const double own = cells[i].value;
  const bool left =
      i > 0 && cells[i - 1].index + 1 == cells[i].index && std::isfinite(cells[i - 1].value);
  const bool right = i + 1 < cells.size() && cells[i + 1].index - 1 == cells[i].index &&
                     std::isfinite(cells[i + 1].value);
  if (left && right) return {cells[i - 1].value, cells[i + 1].value};
  const double rise = left ? own - cells[i - 1].value : right ? cells[i + 1].value - own : 0;
  return {own - rise, own + rise};
}

/// The place among running totals at which a share of the last is reached.
std::size_t place_of(const std::vector<double>& totals, double share) {
  return std::upper_bound(totals.begin(), totals.end() - 1, share * totals.back()) - totals.begin();
}

}  // namespace

bool Lattice::is_bounded_root(int axis) const {
  const NoiseComponent::Parameter& own = evidence_.prior().model().parameters()[axis];
  return own.lower == -1 && own.upper == 1;
}

// The information on a partial autocorrelation is even in its arcsine.
double Lattice::write_point(const Place& place, std::vector<double>& point) const {
  const NoiseModel& model = evidence_.prior().model();
  point.resize(axes_);
  double jacobian = 1;
  for (int axis = 0; axis < axes_; ++axis) {
    const NoiseComponent::Parameter& own = model.parameters()[axis];
    const double centred = 2 * place[axis] - 1;
    if (axis >= model.shape_count()) {
      const double stretched = centred * std::asinh(own.upper / kRatioScale);
      point[axis] = kRatioScale * std::sinh(stretched);
      jacobian *= std::cosh(stretched);
    } else if (is_bounded_root(axis)) {
      point[axis] = std::sin(centred * kPi / 2);
      jacobian *= std::cos(centred * kPi / 2);
    } else {
      point[axis] = own.lower + place[axis] * (own.upper - own.lower);
    }
  }
  return std::log(jacobian);
}

bool Lattice::integrate() {
  axes_ = static_cast<int>(evidence_.prior().dimension());
  // The slope's far tails come from unlikely values of d, and one coordinate is cheap to follow.
  depth_ = axes_ == 1 ? 16 : 8;
  slices_.clear();
  best_.fill(kNothing);
  last_peak_.fill(0.4);
  last_cell_count_ = 8;
  place_ = last_place_ = {};
  root_seeds_.clear();
  // AR and MA terms can give modes whose heights a stand-in would misjudge.
  if (axes_ == 2 && evidence_.prior().model().order() == 0) follow_stand_in();
  root_ = explore(axes_ - 1, 0);
  const double total = axes_ == 0 ? evidence_.leaves[root_].log_density : slices_[root_].log_mass;
  if (!std::isfinite(total) || evidence_.is_spent()) return false;
  weigh(root_, axes_ - 1, 1);
  return true;
}

void Lattice::follow_stand_in() {
  const std::optional<Observations> stand_in = evidence_.stand_in();
  if (!stand_in) return;
  Evidence cheap(evidence_.design(), evidence_.forms());
  Lattice pilot(cheap);
  if (!cheap.take(*stand_in) || !pilot.integrate()) return;
  const Slice& root = pilot.slices_[pilot.root_];
  const Cell& top =
      *std::max_element(root.cells.begin(), root.cells.end(),
                        [](const Cell& a, const Cell& b) { return a.value < b.value; });
  double unused = kNothing;
  root_seeds_ = pilot.peaks(root, top.value - depth_, unused);
  root_cell_count_ =
      std::max(root.cell_count / (pilot.roughness(root, 1, top.value) < 0.5 ? 2 : 1), 8);
  last_peak_[0] = pilot.peaks(pilot.slices_[top.child], kNothing, unused)[0];
}

double Lattice::value_at(Slice& slice, int axis, std::uint64_t key, int index) {
  const auto place = std::partition_point(slice.cells.begin(), slice.cells.end(),
                                          [&](const Cell& cell) { return cell.index < index; });
  if (place != slice.cells.end() && place->index == index) return place->value;
  if (evidence_.is_spent()) return kNothing;
  place_[axis] = (index + 0.5) / slice.cell_count;
  const Index child =
      explore(axis - 1, key << kKeyBits | static_cast<std::uint64_t>(slice.cell_count + index));
  const double value = axis == 0 ? evidence_.leaves[child].log_density : slices_[child].log_mass;
  slice.cells.insert(place, {index, value, child});
  best_[axis] = std::max(best_[axis], value);
  return value;
}

Index Lattice::explore(int axis, std::uint64_t key) {
  if (axis < 0) {
    evidence_.evaluate(key, [&](std::vector<double>& point) {
      const double log_jacobian = write_point(place_, point);
      return log_jacobian + evidence_.prior().log_density(point);
    });
    return static_cast<Index>(evidence_.leaves.size()) - 1;
  }
  // Given the rest, the first coordinate has one mode. Any other is scanned from end to end.
  const bool is_guided = axis == 1 && !root_seeds_.empty();
  const bool scans = (axis > 0 && !is_guided) ||
                     (axes_ == 1 && evidence_.prior().model().parameters()[0].name != "d");
  Slice slice;
  slice.cell_count = scans && is_bounded_root(axis) ? 16 : 8;
  // Close beside the last slice, the same width of cell will serve.
  const bool follows = axis == 0 && axes_ > 1 && place_[2] == last_place_[2] &&
                       std::abs(place_[1] - last_place_[1]) < 0.04;
  if (follows) slice.cell_count = last_cell_count_;
  slice.cells.reserve(32);
  std::vector<double> seeds{last_peak_[axis]};
  if (is_guided) {
    slice.cell_count = root_cell_count_;
    seeds = root_seeds_;
  }
  // From the middle outwards, so that hopeless slices are known for what they are.
  for (int i = 0; scans && i < slice.cell_count; ++i) {
    value_at(slice, axis, key, slice.cell_count / 2 + (i % 2 == 0 ? i / 2 : -1 - i / 2));
  }
  for (double top = kNothing;; top = kNothing, slice.cells.clear()) {
    const auto least = [&] { return std::max(top, best_[axis] - kAllowance) - depth_; };
    for (const double seed : seeds) {
      const int start =
          std::clamp(static_cast<int>(seed * slice.cell_count), 0, slice.cell_count - 1);
      const double first = value_at(slice, axis, key, start);
      for (const Cell& cell : slice.cells) top = std::max(top, cell.value);
      for (const int step : {-1, 1}) {
        double before = first;
        for (int index = start + step; index >= 0 && index < slice.cell_count; index += step) {
          const double value = value_at(slice, axis, key, index);
          top = std::max(top, value);
          if (value <= before && value <= least()) break;
          before = value;
        }
      }
    }
    if (!std::isfinite(top)) {
      slice.log_mass = kNothing;
      break;
    }
    double between = kNothing;
    seeds = peaks(slice, least(), between);
    if (!seeds.empty()) last_peak_[axis] = seeds[0];
    double total = 0;
    for (const Cell& cell : slice.cells) total += std::exp(cell.value - top);
    slice.log_mass = top + std::log(total / slice.cell_count);
    // A slice that is given up must not look like a cliff to the coordinate outside it.
    if (seeds.empty()) slice.log_mass = std::max(slice.log_mass, between);
    const double excess = seeds.empty() ? 0 : roughness(slice, axis, top);
    if (axis == 0) {
      last_place_ = place_;
      last_cell_count_ = std::max(slice.cell_count / (excess < 0.2 ? 2 : 1), 8);
    }
    int doublings = 0;
    while (excess > std::ldexp(1, 2 * doublings) && doublings < (axis == 0 ? 4 : 3)) ++doublings;
    if (doublings == 0 || slice.cell_count == most_cells(axis)) break;
    slice.cell_count = std::min(slice.cell_count << doublings, most_cells(axis));
  }
  slices_.push_back(std::move(slice));
  return static_cast<Index>(slices_.size()) - 1;
}

// No mode is much narrower than one over the root of n. Roughness on a finer scale is the error of
// the inner sums.
int Lattice::most_cells(int axis) const {
  const double factor = axis >= evidence_.prior().model().shape_count() ? 128 : 8;
  const double needed = factor * std::sqrt(static_cast<double>(evidence_.design().size()));
  int count = 64;
  while (count < kMostCells && (axes_ == 1 || count < needed)) count *= 2;
  return count;
}

double Lattice::roughness(const Slice& slice, int axis, double top) const {
  // Cells may be this many standard deviations wide, squared.
  const double widest = axes_ == 1 ? 1.3 : 2.6;
  const double reference = std::max(top, best_[axis] - 2);
  double worst = 0;
  for (std::size_t i = 0; i < slice.cells.size(); ++i) {
    const Cell& cell = slice.cells[i];
    if (cell.value < top - 6) continue;
    const auto [left, right] = neighbours(slice.cells, i);
    const double deficit = std::min(reference - cell.value, 6.0);
    worst = std::max(worst, std::abs(left + right - 2 * cell.value) / (widest * (1 + deficit / 2)));
    // Where a bound cuts the density off, the midpoint rule needs narrower cells.
    if ((cell.index == 0 || cell.index == slice.cell_count - 1) && cell.value > best_[axis] - 6) {
      const double share = std::exp(cell.value - slice.log_mass) / slice.cell_count;
      const bool too_few = slice.cell_count < (axes_ == 1 ? 64 : 32) && share > 0.003;
      if (share > (axes_ == 1 ? 0.03 : 0.25) || too_few) worst = std::max(worst, 2.0);
    }
  }
  return worst;
}

// The local maxima that may rise above `least` between the midpoints, highest first. `log_mass` is
// raised to what a parabola gives the largest of all.
std::vector<double> Lattice::peaks(const Slice& slice, double least, double& log_mass) const {
  std::vector<double> found;
  double highest = kNothing;
  for (std::size_t i = 0; i < slice.cells.size(); ++i) {
    const Cell& cell = slice.cells[i];
    const auto is_higher = [&](std::size_t other) {
      return other < slice.cells.size() && std::abs(slice.cells[other].index - cell.index) == 1 &&
             slice.cells[other].value > cell.value;
    };
    if (!std::isfinite(cell.value) || is_higher(i - 1) || is_higher(i + 1)) continue;
    const auto [left, right] = neighbours(slice.cells, i);
    const double rise = (right - left) / 2, bend = 2 * cell.value - left - right;
    const bool inside = bend > std::abs(rise);
    const double offset = inside ? rise / bend : 0;
    const double gain = inside ? rise * offset / 2 + bend / 16 : std::abs(rise);
    if (inside) {
      const double width = std::min(std::sqrt(2 * kPi / bend), 1.0) / slice.cell_count;
      log_mass = std::max(log_mass, cell.value + rise * offset / 2 + std::log(width));
    }
    if (cell.value + gain < least) continue;
    found.push_back((cell.index + 0.5 + offset) / slice.cell_count);
    if (cell.value > highest) std::swap(found.front(), found.back());
    highest = std::max(highest, cell.value);
  }
  return found;
}

void Lattice::weigh(Index child, int axis, double weight) {
  if (axis < 0) {
    evidence_.leaves[child].weight = weight;
    return;
  }
  Slice& slice = slices_[child];
  slice.coarse.reserve(slice.cells.size());
  double total = 0;
  for (const Cell& cell : slice.cells) {
    const double share = std::exp(cell.value - slice.log_mass) / slice.cell_count;
    slice.coarse.push_back(total += share);
    if (std::isfinite(cell.value)) weigh(cell.child, axis - 1, weight * share);
  }
}

// Within a cell the log density is the parabola through it and its neighbours.
void Lattice::accumulate(Slice& slice) {
  constexpr double kSteepest = 8;
  constexpr float kLeast = 1e-30F;  // Above where the vectors' exponential is clamped.
  const auto count = static_cast<Index>(kParts * slice.cells.size());
  std::vector<float> parts(simd::padded(count));
  for (std::size_t i = 0; i < slice.cells.size(); ++i) {
    const double own = slice.cells[i].value;
    const auto [left, right] = neighbours(slice.cells, i);
    const double before = std::clamp(left - own, -kSteepest, kSteepest);
    const double after = std::clamp(right - own, -kSteepest, kSteepest);
    for (int part = 0; part < kParts; ++part) {
      const double x = (part + 0.5) / kParts - 0.5;
      const double rise = x * (after - before + x * (after + before)) / 2;
      parts[i * kParts + part] =
          static_cast<float>(own > slice.log_mass - 12 ? own - slice.log_mass + rise : kNothing);
    }
  }
  simd::vectorised([&] {
    for (Index i = 0; i < count; i += simd::kLanes)
      simd::store(&parts[i], simd::exp(simd::load(&parts[i])));
  });
  slice.fine.resize(count);
  double total = 0;
  for (Index i = 0; i < count; ++i) slice.fine[i] = total += parts[i] > kLeast ? parts[i] : 0;
}

// The inner coordinates are taken at the same quantiles in the slices on either side, and blended,
// so that draws follow a ridge between the midpoints.
Lattice::Blend Lattice::blend(Index child, int axis, const Place& uniforms) {
  if (axis < 0) return {{}, std::log(evidence_.leaves[child].energy)};
  Slice& slice = slices_[child];
  if (slice.fine.empty()) accumulate(slice);
  const std::size_t part = place_of(slice.fine, uniforms[axis]), i = part / kParts;
  const double below = part > 0 ? slice.fine[part - 1] : 0;
  const double within = (uniforms[axis] * slice.fine.back() - below) / (slice.fine[part] - below);
  const double offset = (static_cast<double>(part % kParts) + within) / kParts - 0.5;
  const Cell& cell = slice.cells[i];
  Blend found = blend(cell.child, axis - 1, uniforms);
  const std::size_t next = offset < 0 ? i - 1 : i + 1;
  if (next < slice.cells.size() && std::abs(slice.cells[next].index - cell.index) == 1 &&
      std::isfinite(slice.cells[next].value)) {
    const Blend other = blend(slice.cells[next].child, axis - 1, uniforms);
    for (int inner = 0; inner < axis; ++inner) {
      found.place[inner] += std::abs(offset) * (other.place[inner] - found.place[inner]);
    }
    found.log_energy += std::abs(offset) * (other.log_energy - found.log_energy);
  }
  found.place[axis] = (cell.index + 0.5 + offset) / slice.cell_count;
  return found;
}

void Lattice::draw(const Place& uniforms, Draw& out) {
  const Blend found = blend(root_, axes_ - 1, uniforms);
  write_point(found.place, out.point);
  out.log_energy = found.log_energy;
  out.leaf = root_;
  for (int axis = axes_ - 1; axis >= 0; --axis) {
    const Slice& slice = slices_[out.leaf];
    out.leaf = slice.cells[place_of(slice.coarse, uniforms[axis])].child;
  }
}

}  // namespace longwave::exact
