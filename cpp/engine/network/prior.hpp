#pragma once
// The constants of a network's prior. docs/networks.md says what they add up to.

namespace longwave::network {

/// The Cauchy scale of the slopes' spread and of each shared series' own slope, in typical noises
/// over the whole span.
inline constexpr double kSpreadScale = 2;
/// The variance of the loadings on the regional series, about 1, is inverse gamma: as if so many
/// more sites had this sum of squares.
inline constexpr double kLoadingCount = 2, kLoadingEnergy = 0.1;
/// The prior on a shared noise's scale counts as one value, of so many times the variance of the
/// mean of the sites' own noises. Far below that it would be neither seen nor left again.
inline constexpr double kSharedEnergy = 2;
/// That on a site's own adds this share of its whole noise, or a shared one could take its place.
inline constexpr double kOwnEnergy = 0.05;
/// Both weights of the beta prior on the odds of each jump of a site's own, and of each bend.
inline constexpr double kTurnWeight = 2;
/// The regional series among them.
inline constexpr int kMostFactors = 6;

/// What multiplies the prior variance of a site's loadings. `unit` is the network's in the site's:
/// a loading may follow that, or the site's own size.
inline double loading_breadth(double unit) { return (1 + unit * unit) / 2; }

}  // namespace longwave::network
