#pragma once

#include <span>
#include <string>
#include <vector>

namespace thermolb {

/// Numbers in named columns.
struct Table {
  std::vector<std::string> columns;
  std::vector<double> cells = {};  // row by row

  std::size_t rows() const { return columns.empty() ? 0 : cells.size() / columns.size(); }
  std::span<const double> row(std::size_t index) const {
    return std::span(cells).subspan(index * columns.size(), columns.size());
  }
  double at(std::size_t row, std::size_t column) const { return cells[row * columns.size() + column]; }
  double last(std::size_t column) const { return at(rows() - 1, column); }
  double& last(std::size_t column) { return cells[cells.size() - columns.size() + column]; }
  void append(std::span<const double> row) { cells.insert(cells.end(), row.begin(), row.end()); }

  std::vector<double> column(std::size_t index, std::size_t first_row = 0) const {
    std::vector<double> values;
    for (std::size_t row = first_row; row < rows(); ++row) values.push_back(at(row, index));
    return values;
  }
};

}  // namespace thermolb
