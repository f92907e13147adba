#pragma once

#include "base/table.hpp"
#include "io/files.hpp"

namespace thermolb {

/// Quoted where it must be, and never read as a formula by a spreadsheet.
std::string csv_text(const std::string& text);
/// The shortest digits that read back the same; empty for NaN.
std::string csv_number(double number);
std::string csv_line(const std::vector<std::string>& cells);

void write_csv(const fs::path& path, const Table& table);
/// From an array of objects. Nested keys are joined with dots, and the columns are all the keys that occur.
void write_csv(const fs::path& path, const Json& records);

/// Some columns of a table that grows during a run.
class GrowingCsv {
 public:
  /// Starts with the table's rows so far, replacing the file.
  GrowingCsv(fs::path path, const Table& table, std::vector<std::size_t> columns);

  void append(std::span<const double> row);
  void flush();

 private:
  std::string line(std::span<const double> row) const;

  fs::path path_;
  std::vector<std::size_t> columns_;
  std::string pending_;
};

}  // namespace thermolb
