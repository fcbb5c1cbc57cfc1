#pragma once
#include <cstddef>

namespace longwave {

/// The same type as Eigen::Index, for files that have no other use for Eigen.
using Index = std::ptrdiff_t;

inline constexpr double kPi = 3.14159265358979323846;

}  // namespace longwave
