#include "io/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>
#include <numeric>

#include "base/text.hpp"

namespace thermolb {
namespace {

void flatten(const Json& value, const std::string& path, Json& flat) {
  if (!value.is_object()) {
    flat[path] = value;
    return;
  }
  for (const auto& [key, child] : value.items())
    flatten(child, path.empty() ? key : fmt::format("{}.{}", path, key), flat);
}

std::string csv_value(const Json& value) {
  if (value.is_null()) return "";
  if (value.is_number()) return csv_number(value.get<double>());
  return csv_text(value.is_string() ? value.get<std::string>() : value.dump());
}

}  // namespace

std::string csv_text(const std::string& text) {
  const bool like_formula = text.find_first_of("=+-@\t\r") == 0 && !to_number(text);
  auto safe = like_formula ? "'" + text : text;
  if (safe.find_first_of(",\"\r\n") == std::string::npos) return safe;
  return '"' + joined(split(safe, '"'), "\"\"") + '"';
}

std::string csv_number(double number) { return std::isnan(number) ? "" : fmt::format("{}", number); }

std::string csv_line(const std::vector<std::string>& cells) { return joined(cells, ",") + "\n"; }

void write_csv(const fs::path& path, const Table& table) {
  std::vector<std::size_t> all(table.columns.size());
  std::iota(all.begin(), all.end(), 0);
  GrowingCsv(path, table, all).flush();
}

void write_csv(const fs::path& path, const Json& records) {
  std::vector<Json> rows;
  std::vector<std::string> columns;
  for (const auto& record : records) {
    flatten(record, "", rows.emplace_back());
    for (const auto& entry : rows.back().items()) {
      if (std::count(columns.begin(), columns.end(), entry.key()) == 0) columns.push_back(entry.key());
    }
  }
  std::vector<std::string> cells(columns.size());
  std::transform(columns.begin(), columns.end(), cells.begin(), csv_text);
  auto text = csv_line(cells);
  for (auto& row : rows) {
    std::transform(columns.begin(), columns.end(), cells.begin(),
                   [&](const std::string& column) { return csv_value(row[column]); });
    text += csv_line(cells);
  }
  write_text(path, text);
}

GrowingCsv::GrowingCsv(fs::path path, const Table& table, std::vector<std::size_t> columns)
    : path_(std::move(path)), columns_(std::move(columns)) {
  std::vector<std::string> names;
  for (const auto column : columns_) names.push_back(csv_text(table.columns[column]));
  auto text = csv_line(names);
  for (std::size_t row = 0; row < table.rows(); ++row) text += line(table.row(row));
  write_text(path_, text);
}

std::string GrowingCsv::line(std::span<const double> row) const {
  std::vector<std::string> cells;
  for (const auto column : columns_) cells.push_back(csv_number(row[column]));
  return csv_line(cells);
}

void GrowingCsv::append(std::span<const double> row) { pending_ += line(row); }

void GrowingCsv::flush() {
  if (pending_.empty()) return;
  std::error_code ignored;
  const auto whole_rows = fs::file_size(path_, ignored);
  std::ofstream file(path_, std::ios::app | std::ios::binary);
  file << pending_;
  file.close();
  if (!file) {
    const int error = errno;
    fs::resize_file(path_, whole_rows, ignored);
    fail_to_write(path_, error);
  }
  pending_.clear();
}

}  // namespace thermolb
