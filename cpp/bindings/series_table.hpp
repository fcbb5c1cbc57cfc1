#pragma once
#include <algorithm>

#include "bindings/vectors.hpp"
#include "support/series_table.hpp"

namespace longwave::bindings {

using IndexArray = pybind11::array_t<Index, pybind11::array::c_style>;

/// The `chosen` rows of (series, `length`) values, which are not copied.
inline SeriesTable as_table(const pybind11::array_t<double>& values, const IndexArray& chosen,
                            Index length) {
  constexpr Index kSize = sizeof(double);
  std::vector<Index> rows(chosen.data(), chosen.data() + chosen.size());
  const auto is_outside = [&](Index row) { return row < 0 || row >= values.shape(0); };
  if (values.ndim() != 2 || values.shape(1) != length || length < 1 ||
      (values.strides(0) | values.strides(1)) % kSize != 0 ||
      std::any_of(rows.begin(), rows.end(), is_outside)) {
    throw std::invalid_argument("The series do not match their design.");
  }
  return {values.data(), length, values.strides(0) / kSize, values.strides(1) / kSize,
          std::move(rows)};
}

}  // namespace longwave::bindings
