#include "run/recorder.hpp"

#include <fmt/core.h>
#include <utility>

#include "base/text.hpp"
#include "base/trace.hpp"
#include "diagnostics/curved_walls.hpp"
#include "diagnostics/history.hpp"
#include "diagnostics/mean_fields.hpp"
#include "diagnostics/obstacle_fluxes.hpp"
#include "diagnostics/sections.hpp"
#include "io/quick_look.hpp"
#include "run/geometry_picture.hpp"
#include "run/surface_tables.hpp"

namespace thermolb {
namespace {

/// The indices of the probes' columns after those of the time, or else of all the others.
std::vector<std::size_t> columns_of_file(const HistoryLayout& layout, bool of_probes) {
  std::vector<std::size_t> indices;
  for (const auto& column : layout.columns()) {
    if (column.index <= column::time || (column.quantity == Quantity::probe) == of_probes)
      indices.push_back(column.index);
  }
  return indices;
}

}  // namespace

Recorder::Recorder(const ResultFolder& folder, RunLoop& loop)
    : folder_(folder),
      loop_(loop),
      solver_(loop.solver()),
      checkpoint_step_(loop.step() > 0 ? loop.step() : -1),
      series_(list_series(folder, solver_)),
      writer_(solver_.ranks()) {
  const auto& problem = solver_.problem();
  solver_.ranks().on_root([&] {
    for (const auto& place : {folder.path(), folder / result_file::slices}) remove_partial_files(place);
    for (const auto& series : series_) remove_partial_files(series.folder);
    write_text(folder / result_file::resolved_case, problem.provenance.text);
    const HistoryLayout layout(problem);
    growing_.emplace_back(folder / result_file::history, loop.history(), columns_of_file(layout, false));
    if (!problem.output.probes.empty())
      growing_.emplace_back(folder / result_file::probes, loop.history(), columns_of_file(layout, true));
    for (const auto& series : series_) indices_.emplace_back(series, problem.title, loop.step());
  });
}

void Recorder::append(std::span<const double> row) {
  for (auto& file : growing_) file.append(row);
}

FieldFileOptions Recorder::file_options() const {
  const auto& row = loop_.row();
  const auto& problem = solver_.problem();
  const auto& plan = solver_.plan();
  FieldFileOptions options{
      .title = problem.title,
      .case_text = problem.provenance.text,
      .numbers = {{"time_star", row[column::time_star]},
                  {"mach", plan.mach},
                  {"true_mach", plan.true_mach},
                  {"pressure_share", solver_.output_scaling().share()},
                  {"tau", plan.tau()},
                  {"mean_pressure", row[column::pressure_ratio] * problem.fluid.reference.pressure},
                  {"reference_length", plan.scales.length},
                  {"reference_velocity", plan.scales.velocity},
                  {"reference_density", problem.fluid.reference.density},
                  {"reference_temperature", problem.fluid.temperature},
                  {"reference_pressure", problem.fluid.reference.pressure},
                  {"simulated_bulk_modulus", plan.units.pressure * solver_.output_scaling().share() *
                                                 Substance(plan.physics.eos, plan.physics.fluid).dp_drho(1, 1)}},
      .compression = problem.output.compression};
  for (int axis = 0; axis < problem.domain.axes; ++axis) options.numbers[length_names[axis]] = plan.size()[axis];
  return options;
}

std::int64_t Recorder::next_step() {
  const auto step = loop_.step();
  std::int64_t next = never;
  for (const auto& series : series_) {
    if (const auto steps = series.steps) next = std::min(next, (step + *steps) / *steps * *steps);
  }
  return next;
}

std::optional<Status> Recorder::act() {
  for (std::size_t i = 0; i < series_.size(); ++i) {
    if (const auto steps = series_[i].steps; steps && loop_.step() % *steps == 0) write_series(i);
  }
  solver_.ranks().together([&] {
    writer_.rethrow_failure();
    if (since_flush_.seconds() > 1) flush_rows();
  });
  return std::nullopt;
}

void Recorder::write_series(std::size_t i) {
  const auto& series = series_[i];
  auto options = file_options();
  options.names = series.fields;
  const Phase phase("output", seconds_);
  if (i == 0) writer_.drain();  // a snapshot is large: keep one at most
  writer_.wait_for_room();
  writer_.submit([this, i, path = step_file(series.folder, solver_.step()), fields = solver_.observe(series.window),
                  options](const Ranks& ranks) {
    ranks.on_root([&] {
      std::error_code error;
      fs::create_directories(path.parent_path(), error);
      if (error) fail_to_write(path, error.value());
    });
    write_field_file(path, fields, options, ranks);
    ranks.on_root([&] { indices_[i].add(path); });
  });
}

void Recorder::checkpoint() {
  loop_.row();  // a broken state must never replace a good one
  if (std::exchange(checkpoint_step_, loop_.step()) == loop_.step()) return;
  const Phase phase("output", seconds_);
  writer_.drain();  // a copy of the state is large: keep one at most
  writer_.submit(checkpoint_job(folder_, solver_, loop_.state()));
}

void Recorder::conclude(const MidLines& lines) {
  checkpoint();
  final_fields();
  // The last row goes to the file alone: a resumed run's history must not show where it was split.
  if (!loop_.is_on_row()) append(loop_.row());
  tables(lines);
}

void Recorder::final_fields() {
  const Phase phase("output", seconds_);
  const auto& state = loop_.state();
  const auto options = file_options();
  writer_.drain();  // one large buffer at a time, here and below
  if (state.mean_samples > 0) {
    const auto means = mean_fields(solver_, state.mean_samples);
    if (const auto hot = solver_.plan().reference.hot_plate; hot && normal_axis(*hot) == 1) {
      const auto profiles = layer_profiles(solver_, means);
      solver_.ranks().on_root([&] { write_csv(folder_ / result_file::mean_profiles, profiles); });
    }
    auto of_means = options;
    of_means.numbers["samples"] = static_cast<double>(state.mean_samples);
    of_means.numbers["time_star_from"] = state.history.at(state.history.rows() - state.mean_samples, column::time_star);
    of_means.fluctuation = means.fluctuation;
    writer_.submit([this, of_means, mean = means.mean](const Ranks& ranks) {
      write_field_file(folder_ / result_file::mean_fields, mean, of_means, ranks);
    });
    writer_.drain();
  }
  // All frames of a series must have the same nodes, so after coarser snapshots the last is a file of its own.
  const auto& snapshots = series_.front();
  const bool is_coarser = snapshots.steps && solver_.problem().output.stride > 1;
  const auto write = [&](const char* name, Fields fields, bool is_frame) {
    writer_.submit([this, options, path = folder_ / name, fields = std::move(fields), is_frame](const Ranks& ranks) {
      write_field_file(path, fields, options, ranks);
      ranks.on_root([&] {
        if (is_frame && !indices_.front().ends_with(fields.step)) indices_.front().add(path);
      });
    });
    writer_.drain();
  };
  write(result_file::fields, solver_.fields(), !is_coarser);
  if (is_coarser) write(result_file::last_frame, solver_.observe(snapshots.window), true);
}

void Recorder::tables(const MidLines& lines) {
  const Phase phase("output", seconds_);
  const auto& domain = solver_.problem().domain;
  const auto fluxes = wall_fluxes(solver_);
  const auto sections = channel_sections(solver_, fluxes);
  const auto of_obstacles = obstacle_fluxes(solver_);
  const auto curves = curved_wall_points(solver_);
  solver_.ranks().on_root([&] {
    const PerAxis<const char*> names{result_file::horizontal_profile, result_file::vertical_profile,
                                     result_file::depth_profile};
    for (int axis = 0; axis < domain.axes; ++axis) write_csv(folder_ / names[axis], lines[axis]);
    if (sections.rows() > 0) write_csv(folder_ / result_file::sections, sections);
    if (curves.rows() > 0) write_csv(folder_ / result_file::curved_walls, curves);
    if (!of_obstacles.empty())
      write_text(folder_ / result_file::obstacle_nusselt, obstacle_table(solver_, of_obstacles));
    if (!fluxes.empty()) write_text(folder_ / result_file::local_nusselt, wall_table(solver_, fluxes));
    if (!solver_.radiation_layout().is_empty())
      write_text(folder_ / result_file::view_factors, view_factor_table(solver_));
  });
}

void Recorder::quick_look() {
  const Phase phase("output", seconds_);
  const auto& plan = solver_.plan();
  const int axes = solver_.grid().axes;
  const int stride = quick_look_stride(plan.nodes(), axes);
  std::vector<Panel> panels;
  for (const auto& [across, up] : panel_axes(axes)) {
    auto plane = scaled(0.5, plan.size());
    plane[across] = plane[up] = NAN;
    panels.push_back({gather_around(solver_, plane, stride), across, up});
  }
  solver_.ranks().on_root([&] {
    if (axes == 2) solver_.output_scaling().squeeze(panels[0].fields);  // or the streamlines would cross the walls
    write_quick_look(folder_ / result_file::quick_look, panels, plan.size(), 1e-3 * plan.scales.velocity,
                     true_outline(solver_.problem(), plan));
  });
}

void Recorder::flush_rows() {
  for (auto& file : growing_) file.flush();
  since_flush_ = {};
}

void Recorder::finish() {
  const Phase phase("output", seconds_);
  writer_.drain();
  solver_.ranks().together([&] {
    writer_.rethrow_failure();
    flush_rows();
    for (auto& index : indices_) index.flush();
  });
}

}  // namespace thermolb
