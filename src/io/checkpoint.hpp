// The file from which a run resumes. docs/output.md gives the format.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "base/fields.hpp"
#include "base/table.hpp"
#include "io/files.hpp"

namespace thermolb {

inline constexpr std::int64_t checkpoint_format_version = 4;

/// This rank's rows of an array [row][value][column].
struct RowBlock {
  std::string name;
  HostArray data;
  std::size_t all_rows, first_row, values, columns;
};

/// The header is any text that the caller needs to make sense of the rest.
void write_checkpoint(const fs::path& path, const fs::path& previous, const std::string& header, const Table& history,
                      const std::vector<RowBlock>& blocks, const Ranks& ranks);

struct VerifiedCheckpoint {
  int format_version = 0;
  std::string header;
};

/// Reads every byte, sharing the work among the ranks, and throws if one fails its checksum.
VerifiedCheckpoint verify_checkpoint(const fs::path& path, const Ranks& ranks);

std::string read_checkpoint_header(const fs::path& path);

/// Rows that have fewer columns are filled up with NaN.
std::vector<double> read_checkpoint_history(const fs::path& path, std::size_t columns);

/// Calls use(row - first_row, its values) for each row.
void read_checkpoint_rows(const fs::path& path, const std::string& name, std::size_t first_row, std::size_t rows,
                          const std::function<void(int, std::span<const double>)>& use);

}  // namespace thermolb
