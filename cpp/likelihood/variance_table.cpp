#include "likelihood/variance_table.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>

#include "likelihood/responses.hpp"

namespace longwave {
namespace {

/// Fills a table: its classes first, and then its block. The transform's rows have unit length, so
/// scaling each to give white noise a variance of 1 removes most of the quadrature's error.
class TableBuilder {
 public:
  TableBuilder(const Basis& layout, const FrequencyRule& rule)
      : layout_(layout), rule_(rule), nodes_(static_cast<Index>(rule.nodes().size())) {
    table_.block_size = layout.coarse_size() - 1;
    table_.class_of.resize(layout.size());
  }

  /// Adds a class whose weights `write` gives, up to a factor.
  template <class Write>
  void add_class(Index offset, Index size, Write write) {
    int level = 0;
    while (layout_.levels()[level].offset > offset) ++level;
    std::fill_n(table_.class_of.begin() + offset, size,
                static_cast<std::uint16_t>(table_.class_count()));
    table_.classes.push_back({offset, size, level});
    Eigen::Map<Eigen::ArrayXd> row(new_row(), nodes_);
    write(row.data());
    row /= row.sum();
  }

  void end_bands() { table_.band_count = table_.class_count(); }

  VarianceTable finish(Eigen::MatrixXcd block) && {
    Eigen::ArrayXd own(nodes_);
    for (Index i = 0; i < block.cols(); ++i) {
      rule_.write_weights(&block(0, i), &block(0, i), own.data());
      block.col(i) *= 1 / std::sqrt(own.sum());
    }
    for (Index i = 0; i < block.cols(); ++i) {
      for (Index j = i; j < block.cols(); ++j) {
        rule_.write_weights(&block(0, i), &block(0, j), new_row());
      }
    }
    // Subnormal floats are slow to multiply.
    for (double& weight : rows_) weight = std::abs(weight) < 1e-28 ? 0 : weight;
    const Index count = static_cast<Index>(rows_.size()) / nodes_;
    table_.weights =
        SmallMatrix<float>(Eigen::Map<Eigen::MatrixXd>(rows_.data(), nodes_, count).transpose());
    return std::move(table_);
  }

 private:
  double* new_row() {
    rows_.resize(rows_.size() + nodes_);
    return &rows_[rows_.size() - nodes_];
  }

  const Basis& layout_;
  const FrequencyRule& rule_;
  Index nodes_;
  std::vector<double> rows_;
  VarianceTable table_;
};

VarianceTable of_wavelets(const Basis& basis, const FrequencyRule& rule) {
  WaveletResponses responses(*basis.interval(), rule.frequencies());
  TableBuilder builder(basis, rule);
  const auto add = [&](Index offset, Index size, const std::complex<double>* response) {
    builder.add_class(offset, size,
                      [&](double* row) { rule.write_weights(response, response, row); });
  };
  for (const auto& [offset, run] : responses.runs) {
    add(offset + run.head.cols(), run.size - run.head.cols() - run.tail.cols(), run.first.data());
  }
  builder.end_bands();
  for (const auto& [offset, run] : responses.runs) {
    for (Index i = 0; i < run.head.cols(); ++i) add(offset + i, 1, &run.head(0, i));
    for (Index i = 0; i < run.tail.cols(); ++i) {
      add(offset + run.size - run.tail.cols() + i, 1, &run.tail(0, i));
    }
  }
  return std::move(builder).finish(std::move(responses.block));
}

// Beyond the block a cosine's response is so narrow that its variance is the spectrum there.
VarianceTable of_cosines(const Basis& layout, const FrequencyRule& rule) {
  const Index n = layout.size();
  TableBuilder builder(layout, rule);
  for (const IntervalTransform::Range& level : layout.levels()) {
    const Index bands = std::min(level.size, std::max<Index>(16, 128 * level.size / n));
    for (Index band = 0; band < bands; ++band) {
      const Index first = level.offset + level.size * band / bands;
      const Index end = level.offset + level.size * (band + 1) / bands;
      const double middle = kPi * static_cast<double>(first + end - 1) / static_cast<double>(2 * n);
      builder.add_class(first, end - first,
                        [&](double* row) { rule.write_interpolation(middle, row); });
    }
  }
  builder.end_bands();
  return std::move(builder).finish(
      cosine_responses(n, layout.coarse_size() - 1, rule.frequencies()));
}

}  // namespace

VarianceTable::VarianceTable(const Basis& basis, const FrequencyRule& rule)
    : VarianceTable(basis.interval() != nullptr ? of_wavelets(basis, rule)
                                                : of_cosines(basis, rule)) {}

}  // namespace longwave
