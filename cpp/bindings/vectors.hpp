#pragma once
// Passes vectors between NumPy and Eigen, and compiles much faster than pybind11/eigen.h.
#include <pybind11/numpy.h>

#include <Eigen/Core>
#include <memory>
#include <stdexcept>
#include <utility>

namespace longwave::bindings {

using DoubleArray =
    pybind11::array_t<double, pybind11::array::c_style | pybind11::array::forcecast>;

using Columns = pybind11::array_t<double, pybind11::array::f_style | pybind11::array::forcecast>;

template <class Values>
void check_length(const Values& values, Eigen::Index length) {
  if (static_cast<Eigen::Index>(values.size()) != length) {
    throw std::invalid_argument("An array has the wrong length.");
  }
}

inline Eigen::Map<const Eigen::VectorXd> as_vector(const DoubleArray& array) {
  return {array.data(), array.size()};
}

inline Columns as_columns(const Eigen::MatrixXd& matrix) {
  return Columns({matrix.rows(), matrix.cols()}, matrix.data());
}

/// Hands the values to NumPy without copying them.
inline DoubleArray as_array(Eigen::VectorXd values) {
  auto owned = std::make_unique<Eigen::VectorXd>(std::move(values));
  const pybind11::capsule owner(owned.get(),
                                [](void* held) { delete static_cast<Eigen::VectorXd*>(held); });
  const Eigen::VectorXd* held = owned.release();
  return DoubleArray(held->size(), held->data(), owner);
}

}  // namespace longwave::bindings
