#include "run/series.hpp"

#include <utility>

#include "diagnostics/sampling.hpp"
#include "io/xdmf.hpp"

namespace thermolb {

std::vector<FieldSeries> list_series(const ResultFolder& folder, const Solver& solver) {
  const auto& plan = solver.plan();
  const auto& output = solver.problem().output;
  const auto steps_of = [&](const Cadence& cadence) {
    const auto interval = plan.scales.time_star(cadence.interval);
    return interval ? plan.steps_in(*interval) : cadence.steps;
  };
  std::vector<FieldSeries> series{{folder / result_file::snapshots, folder / result_file::xdmf,
                                   steps_of(output.snapshots), solver.every_nth_node(output.stride), output.fields}};
  for (const auto& slice : output.slices) {
    series.push_back({folder / result_file::slices / slice.name, folder / result_file::slices / (slice.name + ".xdmf"),
                      steps_of(slice.cadence).value_or(plan.steps_in(plan.turnover_time)),
                      plane_at(solver, slice.axis, slice.position, slice.stride), slice.fields});
  }
  return series;
}

SeriesIndex::SeriesIndex(const FieldSeries& series, std::string title, std::int64_t step)
    : xdmf_(series.xdmf), title_(std::move(title)) {
  for (const auto& path : step_files(series.folder)) {
    try {
      if (path <= step_file(series.folder, step)) files_.push_back(read_field_index(path));
    } catch (const std::runtime_error&) {
      continue;  // a file that someone has damaged must not keep the run from going on
    }
  }
  unlisted_ = files_.size();
}

void SeriesIndex::add(const fs::path& file) {
  if (!files_.empty() && files_.back().path == file) files_.pop_back();
  files_.push_back(read_field_index(file));
  // Writing all of a long list for each new file would take a time that grows with the square of its length.
  if (++unlisted_ > files_.size() / 200) flush();
}

void SeriesIndex::flush() {
  if (std::exchange(unlisted_, 0) == 0) return;
  // VTK takes the size of all frames from one. A resumed run may have changed the stride.
  const auto size_of = [](const FieldFileIndex& file) {
    return per_axis([&](int axis) { return file.along[axis].size(); });
  };
  std::erase_if(files_, [&, newest = size_of(files_.back())](const auto& file) { return size_of(file) != newest; });
  write_xdmf(xdmf_, title_, files_);
}

}  // namespace thermolb
