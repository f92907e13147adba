#include "run/recorder.hpp"

#include "analysis/history.hpp"
#include "base/trace.hpp"
#include "io/quick_look.hpp"
#include "io/xdmf.hpp"

namespace thermolb {
namespace {

std::vector<std::size_t> columns_between(std::size_t first, std::size_t end) {
  std::vector<std::size_t> columns{column::step, column::time_star, column::time};
  for (; first < end; ++first) columns.push_back(first);
  return columns;
}

}  // namespace

Recorder::Recorder(const ResultFolder& folder, Solver& solver, const RunState& state)
    : folder_(folder), solver_(solver), writer_(solver.ranks()) {
  const auto& problem = solver.problem();
  solver.ranks().on_root([&] {
    write_text(folder / result::resolved_case, problem.source.text);
    const auto probes = column::first_probe(problem);
    growing_.emplace_back(folder / result::history, state.history, columns_between(column::nusselt_hot, probes));
    if (!problem.output.probes.empty())
      growing_.emplace_back(folder / result::probes, state.history,
                            columns_between(probes, state.history.columns.size()));
    for (const auto& path : folder.snapshots()) {
      try {
        if (path <= folder.snapshot(solver.step())) series_.push_back(read_field_index(path));
      } catch (const std::runtime_error&) {
        continue;  // a snapshot that someone has damaged must not keep the run from going on
      }
    }
  });
}

void Recorder::append(std::span<const double> row) {
  for (auto& file : growing_) file.append(row);
}

FieldFileOptions Recorder::file_options(std::span<const double> row) const {
  const auto& problem = solver_.problem();
  const auto& plan = solver_.plan();
  return {.title = problem.title,
          .case_text = problem.source.text,
          .numbers = {{"time_star", row[column::time_star]},
                      {"width", plan.size[0]},
                      {"height", plan.size[1]},
                      {"mach", plan.mach},
                      {"tau", plan.tau()},
                      {"mean_pressure", row[column::pressure_ratio] * problem.fluid.reference.pressure},
                      {"reference_length", plan.scales.length},
                      {"reference_velocity", plan.scales.velocity},
                      {"reference_density", problem.fluid.reference.density},
                      {"reference_temperature", problem.fluid.temperature},
                      {"reference_pressure", problem.fluid.reference.pressure}},
          .compression = problem.output.compression};
}

void Recorder::submit_to_series(const fs::path& path, const Fields& fields, const FieldFileOptions& options) {
  writer_.submit([this, path, fields, options](const Ranks& ranks) {
    ranks.on_root([&] {
      std::error_code error;
      fs::create_directories(path.parent_path(), error);
      if (error) fail_to_write(path, error.value());
    });
    write_field_file(path, fields, options, ranks);
    ranks.on_root([&] {
      // The final fields stand in for a series only if there are no snapshots, whose grid and quantities may differ.
      if (path != folder_ / result::fields || series_.empty()) {
        if (!series_.empty() && series_.back().path == path) series_.pop_back();
        series_.push_back(read_field_index(path));
      }
      write_xdmf(folder_ / result::xdmf, options.title, series_);
    });
  });
}

void Recorder::snapshot(std::span<const double> row) {
  const Phase phase("output", seconds_);
  const auto& output = solver_.problem().output;
  auto options = file_options(row);
  options.names = output.fields;
  writer_.wait_for_room();
  submit_to_series(folder_.snapshot(solver_.step()), solver_.fields(output.stride), options);
}

void Recorder::checkpoint(const RunState& state) {
  const Phase phase("output", seconds_);
  writer_.drain();  // a copy of the state is large: keep one at most
  writer_.submit(checkpoint_job(folder_, solver_, state));
}

void Recorder::final_fields(std::span<const double> row, const RunState& state) {
  const Phase phase("output", seconds_);
  writer_.wait_for_room();
  auto options = file_options(row);
  submit_to_series(folder_ / result::fields, solver_.fields(), options);
  if (state.mean_samples == 0) return;
  options.numbers["samples"] = static_cast<double>(state.mean_samples);
  writer_.submit([this, options, mean = solver_.mean_fields(state.mean_samples)](const Ranks& ranks) {
    write_field_file(folder_ / result::mean_fields, mean, options, ranks);
  });
}

void Recorder::tables(const MidLines& lines) {
  const Phase phase("output", seconds_);
  const auto fluxes = solver_.wall_fluxes();
  const auto& scales = solver_.plan().scales;
  const double conducted = solver_.problem().fluid.conductivity * scales.temperature / scales.length;
  auto text = csv_line({"wall", "x", "y", "heat_flux", "nusselt"});
  for (const auto& [side, at, flux] : fluxes) {
    text += csv_line(
        {side_names()[side], csv_number(at[0]), csv_number(at[1]), csv_number(flux), csv_number(flux / conducted)});
  }
  solver_.ranks().on_root([&] {
    write_csv(folder_ / result::vertical_profile, lines.vertical);
    write_csv(folder_ / result::horizontal_profile, lines.horizontal);
    if (!fluxes.empty()) write_text(folder_ / result::local_nusselt, text);
  });
}

void Recorder::quick_look() {
  const Phase phase("output", seconds_);
  const auto& plan = solver_.plan();
  const auto fields =
      solver_.gather(solver_.every_nth_node(1 + std::max(plan.nodes[0], plan.nodes[1]) / (quick_look_pixels + 1)));
  solver_.ranks().on_root([&] {
    write_quick_look(folder_ / result::quick_look, fields, plan.size[0], plan.size[1], 1e-3 * plan.scales.velocity);
  });
}

void Recorder::flush_rows() {
  for (auto& file : growing_) file.flush();
  since_flush_ = {};
}

void Recorder::poll() {
  solver_.ranks().together([&] {
    writer_.rethrow_failure();
    if (since_flush_.seconds() > 1) flush_rows();
  });
}

void Recorder::finish() {
  const Phase phase("output", seconds_);
  writer_.drain();
  solver_.ranks().together([&] {
    writer_.rethrow_failure();
    flush_rows();
  });
}

}  // namespace thermolb
