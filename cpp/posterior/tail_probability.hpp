#pragma once
#include <Eigen/Core>

namespace longwave {

/// Twice the posterior probability that a coefficient has the sign opposite to its mean.
///
/// Given the noise's parameters (`drivers`, a column of draws each) a coefficient is normal. Its
/// mean and log variance are fitted as linear in them, and the normal tails averaged, so the result
/// goes far below one over the number of draws and keeps the heavy tails that an unknown d gives.
double tail_probability(const Eigen::VectorXd& draws, const Eigen::MatrixXd& drivers);

}  // namespace longwave
