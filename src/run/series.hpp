// The series of field files that a run writes: its snapshots, and each of its slices.
#pragma once

#include "io/field_file.hpp"
#include "io/result_folder.hpp"
#include "kernels/common/slab_layout.hpp"
#include "solver/solver.hpp"

namespace thermolb {

struct FieldSeries {
  fs::path folder, xdmf;
  std::optional<std::int64_t> steps;  // between two files; empty if there are none
  kernels::Window window;
  std::vector<std::string> fields;  // empty for all
};

/// The snapshots come first.
std::vector<FieldSeries> list_series(const ResultFolder& folder, const Solver& solver);

/// The files of a series so far, and the XDMF file that lists them.
class SeriesIndex {
 public:
  /// Takes the files up to this step that are in the folder.
  SeriesIndex(const FieldSeries& series, std::string title, std::int64_t step);

  bool ends_with(std::int64_t step) const { return !files_.empty() && files_.back().step == step; }
  void add(const fs::path& file);
  /// Brings the XDMF file up to date.
  void flush();

 private:
  fs::path xdmf_;
  std::string title_;
  std::vector<FieldFileIndex> files_;
  std::size_t unlisted_ = 0;
};

}  // namespace thermolb
