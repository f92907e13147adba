#include "run/run_state.hpp"

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "diagnostics/history.hpp"
#include "io/checkpoint.hpp"
#include "plan/planner.hpp"
#include "run/legacy_checkpoint.hpp"

namespace thermolb {
namespace {

const char* state_name(const Solver& solver) { return solver.plan().is_paper() ? "populations" : "moments"; }

PerAxis<std::vector<double>> graded_nodes(const RectilinearGrid& grid) {
  return per_axis([&](int axis) {
    return grid[axis].is_uniform() ? std::vector<double>{} : grid[axis].points(0, 1, grid[axis].nodes()).positions();
  });
}

Json header_of(Solver& solver, const RunState& state) {
  const auto& choices = solver.plan().choices;
  const auto& problem = solver.problem();
  return {{"program_version", version()},
          {"step", solver.step()},
          {"precision", solver.setup().device.precision_name()},
          {"scheme", solver.plan().scheme_name()},
          {"viscosity", choices.viscosity},
          {"sound_speed", choices.sound_speed},
          {"capacity_ratio", choices.capacity_ratio},
          {"transverse_weight", choices.transverse_weight},
          {"nodes", graded_nodes(problem.domain.grid)},
          {"viscous_heating", choices.viscous_heating},
          {"wall_order", choices.wall_order},
          {"history_steps", choices.history_steps},
          {"unheated_at", choices.unheated_at},
          {"has_sound", choices.has_sound},
          {"light_solids", choices.has_light_solids},
          {"present_defaults", problem.defaults == Defaults::present},
          {"history_columns", state.history.columns},
          {"first_row", state.first_row},
          {"alternation", state.alternation},
          {"integrals", solver.integrals()},
          {"start_temperatures",
           state.start_temperatures ? Json{state.start_temperatures->low, state.start_temperatures->high} : Json()},
          {"mean_samples", state.mean_samples},
          {"mean_from", solver.plan().scales.time_star(problem.run.average_from).value_or(-1)},
          {"spin_up_updates", state.spin_up.node_updates},
          {"spin_up_stages", state.spin_up.stages},
          {"spin_up_was_steady", state.spin_up.were_steady},
          {"neighbour", state.spin_up.neighbour},
          {"identity", problem.provenance.identity},
          {"case", problem.provenance.text}};
}

Resumable read_header(const fs::path& path, const Json& header) {
  const Choices choices{
      .scheme = header.at("scheme") == "paper" ? kernels::SchemeKind::paper : kernels::SchemeKind::low_mach,
      .viscosity = header.at("viscosity"),
      .sound_speed = header.at("sound_speed"),
      .capacity_ratio = header.at("capacity_ratio"),
      .transverse_weight = header.value("transverse_weight", 1.0 / 3),
      .viscous_heating = header.at("viscous_heating"),
      .wall_order = header.at("wall_order"),
      .history_steps = header.at("history_steps"),
      .has_light_solids = header.value("light_solids", false),
      .unheated_at = header.value("unheated_at", 0.0),
      .has_sound = header.value("has_sound", false)};
  return {path,
          choices,
          header.at("precision") == "single" ? Precision::single_precision : Precision::double_precision,
          header.at("step"),
          header.at("mean_samples"),
          header.at("first_row"),
          {header.value("spin_up_updates", std::int64_t{0}), header.value("spin_up_stages", 0),
           header.value("spin_up_was_steady", false), header.value("neighbour", "")}};
}

Defaults defaults_of(const Json& header) {
  return header.value("present_defaults", false) ? Defaults::present : Defaults::until_format_3;
}

void require_same_physics(const fs::path& path, const Json& header, const Provenance& source) {
  auto then = header.at("identity").get<Literals>();
  auto now = source.identity;
  // Naming the scheme that the planner chose changes nothing.
  then[key::scheme] = header.at("scheme").dump();
  now.try_emplace(key::scheme, then[key::scheme]);
  if (defaults_of(header) != Defaults::present && now[key::properties] == "\"benchmark\"")
    then[key::properties] = now[key::properties];
  source.require_same(then, now, path,
                      fmt::format("start a new run from these fields with --set {}={}", key::initial_from,
                                  path.parent_path().string()));
}

/// Sums cannot be taken apart, so mean fields that have begun either go on as they are, or start again later.
bool mean_fields_start_again(const Resumable& checkpoint, const Json& header, const Problem& problem) {
  const auto plan = assemble(problem, checkpoint.choices);
  const double time = static_cast<double>(checkpoint.step) * plan.time_per_step();
  if (problem.output.mean_fields && !problem.run.average_from) return false;  // the run will judge their start
  if (problem.output.mean_fields && plan.scales.time_star(problem.run.average_from) > time) return true;
  const auto literals = [](bool wanted, std::optional<double> from) {
    return Literals{{key::mean_fields, wanted ? "true" : ""},
                    {key::average_from, from >= 0 ? fmt::format("{}", from.value()) : ""}};
  };
  problem.provenance.require_same(
      literals(true, header.at("mean_from").get<double>()),
      literals(problem.output.mean_fields, plan.scales.time_star(problem.run.average_from)), checkpoint.path,
      fmt::format("start the mean fields again with a {} past the checkpoint's t* = {:.6g}", key::average_from, time));
  return false;
}

}  // namespace

Defaults defaults_of_run(const fs::path& folder) {
  for (const char* name : {result_file::checkpoint, result_file::previous_checkpoint}) {
    try {
      if (fs::exists(folder / name)) return defaults_of(Json::parse(read_checkpoint_header(folder / name)));
    } catch (const std::exception&) {
      continue;  // find_checkpoint() reports the damage
    }
  }
  return Defaults::present;
}

void set_aside_damage(const Resumable& good, const ResultFolder& folder, const Ranks& ranks, std::ostream& log) {
  if (good.damage.empty()) return;
  const auto aside = folder / "checkpoint-damaged.h5";
  ranks.on_root([&] { fs::rename(folder / result_file::checkpoint, aside); });
  log << fmt::format("warning: the newest checkpoint is damaged ({}). It is now {}; falling back to the older one.\n",
                     good.damage, aside.string());
}

std::optional<Resumable> find_checkpoint(const fs::path& folder, const Problem& problem, const Ranks& ranks,
                                         std::ostream& log) {
  const auto exists = [&](const fs::path& path) { return ranks.max(fs::exists(path) ? 1 : 0) > 0; };
  std::vector<std::string> damage;
  for (const auto& path : {folder / result_file::checkpoint, folder / result_file::previous_checkpoint}) {
    if (!exists(path)) continue;
    Json header;
    int format_version = 0;
    try {
      const auto verified = verify_checkpoint(path, ranks);
      header = Json::parse(verified.header);
      format_version = verified.format_version;
    } catch (const BadInput&) {
      throw;
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      damage.emplace_back(error.what());
      continue;
    }
    require_same_physics(path, header, problem.provenance);
    auto checkpoint = read_header(path, header);
    checkpoint.format_version = format_version;
    checkpoint.alternation = header.value("alternation", 0.0);
    if (const auto start = header.value("start_temperatures", Json()); start.is_array())
      checkpoint.start_temperatures = {start[0], start[1]};
    checkpoint.integrals = header.value("integrals", checkpoint.integrals);
    checkpoint.nodes = header.value("nodes", checkpoint.nodes);
    if (format_version < 4 && checkpoint.choices.scheme == kernels::SchemeKind::low_mach) {
      // The time step stays, since the history counts in it.
      checkpoint.old_choices =
          std::exchange(checkpoint.choices, choices_for_old_checkpoint(problem, checkpoint.choices));
      log << "this checkpoint is of an earlier low-Mach scheme: the run goes on in the present one, with the same time "
             "step\n";
      const auto is_snapped = [](const Surface& surface) {
        return surface.kept.area != 1 || surface.kept.source != 1 || surface.kept.flux != 1 || surface.kept.flow != 1;
      };
      if (std::ranges::any_of(problem.surfaces, is_snapped))
        log << "its sources, fluxes and inlets now have the totals that were typed, and no longer those of their "
               "cells\n";
      if (problem.has_vents()) log << "its outlets now hold the pressure of the still fluid outside\n";
    }
    if (checkpoint.mean_samples > 0 && mean_fields_start_again(checkpoint, header, problem)) {
      log << fmt::format("the mean fields start again at {}, without their {} samples so far\n", key::average_from,
                         checkpoint.mean_samples);
      checkpoint.mean_samples = 0;
    }
    if (!damage.empty()) checkpoint.damage = damage.front();
    return checkpoint;
  }
  if (!damage.empty()) {
    throw SharedFailure(
        fmt::format("every checkpoint is damaged ({}). Start a new run from a snapshot with --set {}=FILE, "
                    "or afresh with --overwrite.",
                    joined(damage, "; "), key::initial_from));
  }
  if (exists(folder / result_file::fields))
    refuse(
        "{} holds results but no checkpoint. Start from them with --set {}, or replace them with "
        "--overwrite.",
        folder.string(), key::initial_from);
  return std::nullopt;
}

RectilinearGrid grid_of(const Resumable& checkpoint, const Domain& domain) {
  return {domain.axes, per_axis([&](int axis) {
            const auto& own = domain.grid[axis];
            return checkpoint.nodes[axis].empty()
                       ? own
                       : GridAxis::through(checkpoint.nodes[axis], own.length(), own.is_periodic());
          })};
}

RunState restore(const Resumable& checkpoint, Solver& solver) {
  const auto& grid = solver.grid();
  RunState state{HistoryLayout(solver.problem()).empty_history(),
                 checkpoint.first_row,
                 checkpoint.mean_samples,
                 checkpoint.old_choices.has_value(),
                 checkpoint.spin_up,
                 checkpoint.alternation,
                 checkpoint.start_temperatures};
  const auto read_rows = [&](const char* name, void (Solver::*load)(int, std::span<const double>)) {
    read_checkpoint_rows(checkpoint.path, name, grid.first_row(), grid.rows(), std::bind_front(load, &solver));
  };
  solver.ranks().together([&] {
    state.history.cells = read_checkpoint_history(checkpoint.path, state.history.columns.size());
    if (checkpoint.format_version < 3) make_probes_real(state.history, solver);
    if (checkpoint.old_choices) {
      load_old_state(checkpoint.path, checkpoint.format_version, *checkpoint.old_choices, solver);
    } else {
      read_rows(state_name(solver), &Solver::load_row);
    }
    if (state.mean_samples > 0) read_rows("field_sums", &Solver::load_field_sums);
    if (!solver.radiation_layout().is_empty()) {
      read_checkpoint_rows(checkpoint.path, "radiation", 0, 1,
                           [&](int /*row*/, std::span<const double> fluxes) { solver.load_radiation(fluxes); });
    }
  });
  solver.finish_loading(checkpoint.step);
  solver.load_integrals(checkpoint.integrals);
  return state;
}

WriterThread::Job checkpoint_job(const ResultFolder& folder, Solver& solver, const RunState& state) {
  const auto block = [&](const char* name, HostArray data, std::size_t values) {
    const auto size = [](int count) { return static_cast<std::size_t>(count); };
    return RowBlock{name,
                    std::move(data),
                    size(solver.plan().nodes()[1] * solver.plan().nodes()[2]),
                    size(solver.grid().first_row()),
                    values,
                    size(solver.grid().columns())};
  };
  std::vector blocks{block(state_name(solver), solver.state(), solver.grid().values)};
  if (state.mean_samples > 0)
    blocks.push_back(block("field_sums", HostArray(solver.field_sums(0, solver.grid().rows())),
                           kernels::summed_count(solver.grid().axes)));
  if (auto fluxes = solver.radiation(); !fluxes.empty()) {  // every rank has them all
    const auto faces = fluxes.size();
    blocks.push_back({"radiation", HostArray(std::move(fluxes)), 1, 0, 1, faces});
  }
  return [&folder, blocks, history = state.history,
          header = header_of(solver, state).dump(-1, ' ', false, Json::error_handler_t::replace)](const Ranks& ranks) {
    write_checkpoint(folder / result_file::checkpoint, folder / result_file::previous_checkpoint, header, history,
                     blocks, ranks);
  };
}

}  // namespace thermolb
