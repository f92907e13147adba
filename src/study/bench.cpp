#include "study/bench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "base/version.hpp"
#include "kernels/cpu/host.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "solver/initial_state.hpp"
#include "solver/memory.hpp"

namespace thermolb {
namespace {

/// The benchmark cavity, `height` times as long along its last axis, at a Rayleigh number that its grid can bear.
Solver start_cavity(const BenchPoint& point, int height, const Ranks& ranks) {
  auto settings = Settings::parse("", "bench");
  settings.set(key::wall_temperature(left), 960);
  settings.set(key::wall_temperature(right), 240);
  std::vector cells(point.axes - 1, std::to_string(point.cells));
  settings.set(key::cells, fmt::format("[{},{}]", joined(cells), point.cells * height));
  settings.set(key::scheme, point.scheme);
  if (point.grading > 1) settings.set(key::grading, point.grading);
  settings.set(key::rayleigh, std::pow((point.scheme == "paper" ? 0.25 : 8) * point.cells, 2));
  auto setup = prepare(read_problem(settings), Goal::transient, point.options, ranks);
  setup.device.pass = point.pass;
  Solver solver(std::move(setup), ranks);
  set_initial_state(solver);
  return solver;
}

double seconds_for(Solver& solver, std::int64_t steps) {
  solver.ranks().max(0);  // start together
  const Stopwatch watch;
  solver.advance(steps);
  solver.wait();
  return solver.ranks().max(watch.seconds());
}

}  // namespace

double Bench::copy_bandwidth(const Device& device, const Ranks& ranks) {
  auto& bandwidth = bandwidths_[fmt::format("{} {} {}", device.name(), device.threads, ranks.size())];
  if (bandwidth > 0) return bandwidth;
  // The arrays must be far larger than any cache, unless the device is so slow that it has to be an emulator.
  const auto measure = [&](std::size_t bytes) {
    ranks.max(0);
    return ranks.sum({device.card ? kernels::cuda::copy_bandwidth(bytes, *device.card)
                                  : kernels::cpu::copy_bandwidth(bytes, device.threads)})[0];
  };
  bandwidth = measure(std::size_t{16} << 20);
  if (!device.card || bandwidth > 1e10 * ranks.size())
    bandwidth = measure(std::min(std::size_t{1} << 30, device.free_bytes / 4) / 4096 * 4096);
  return bandwidth;
}

Json Bench::time_cavity(const BenchPoint& point, int height, const Ranks& ranks) {
  std::vector<double> rates;
  std::optional<Setup> setup;
  std::int64_t steps = 16;
  {
    auto solver = start_cavity(point, height, ranks);
    setup = solver.setup();
    // Warming up, until the steps take long enough to time.
    seconds_for(solver, steps);
    while (seconds_for(solver, steps) < seconds_ / std::sqrt(2.0)) steps *= 2;
    for (int i = 0; i < repeats_; ++i)
      rates.push_back(static_cast<double>(steps * solver.plan().node_count()) / seconds_for(solver, steps) / 1e6);
    solver.measure();  // a diverged run's speed would mean nothing
  }
  std::sort(rates.begin(), rates.end());
  const auto& [problem, goal, plan, device] = *setup;
  const double median = (rates[rates.size() / 2] + rates[(rates.size() - 1) / 2]) / 2;
  const auto grid = slab_grid(problem, plan, {0, ranks.size()}, device.scalar_bytes, device.card.has_value());
  // Of one step that reads and writes each node once.
  const int floor_bytes = 2 * (plan.is_paper() ? 2 * kernels::paper::directions : grid.values) * device.scalar_bytes;
  const double copy = copy_bandwidth(device, ranks);
  const auto halo =
      (plan.is_paper() ? kernels::paper::Layout{grid}.crossing_halo() : grid.halo(device.pass.depth)).to_below;
  return {{"cells", point.cells},
          {"dimensions", point.axes},
          {"rows", problem.domain.cells[point.axes - 1]},
          {"scheme", plan.scheme_name()},
          {"precision", device.precision_name()},
          {"device", device.name()},
          {"threads", device.card ? 1 : device.threads},
          {"ranks", ranks.size()},
          {"pass_depth", device.pass.depth},
          {"band_rows", device.pass.band_layers},
          {"mlups", median},
          {"mlups_min", rates.front()},
          {"mlups_max", rates.back()},
          {"spread", (rates.back() - rates.front()) / median},
          {"gb_per_s", median * floor_bytes / 1e3},
          {"copy_gb_per_s", copy / 1e9},
          {"share_of_copy", median * 1e6 * floor_bytes / copy},
          {"bytes_per_update", floor_bytes},
          {"bytes_per_node",
           ranks.sum({stepping_bytes(problem, plan, device, ranks)})[0] / static_cast<double>(plan.node_count())},
          {"halo_bytes", ranks.size() > 1 ? halo.size * device.scalar_bytes : 0},
          {"steps", steps},
          {"repeats", repeats_},
          {"hardware", device.hardware},
          {"compiler", compiler()},
          {"version", version()},
          {"grading", point.grading},
          {"fits_cache", stepping_bytes(problem, plan, device, ranks) < static_cast<double>(device.cache_bytes)}};
}

std::vector<Json> Bench::measure(const BenchPoint& point) {
  if (ranks_.size() == 1) return {time_cavity(point, 1, ranks_)};
  std::vector<Json> records{Json{{"mlups", 0}}, time_cavity(point, 1, ranks_),
                            time_cavity(point, ranks_.size(), ranks_)};
  auto same_threads = point;
  same_threads.options.threads = records[1]["threads"];
  ranks_.for_background()->on_root([&] { records[0] = time_cavity(same_threads, 1, alone()); });
  for (int i = 0; i < 3; ++i) {
    records[i]["scaling"] = std::array{"alone", "strong", "weak"}.at(i);
    records[i]["efficiency"] =
        records[i]["mlups"].get<double>() / records[0]["mlups"].get<double>() / (i == 0 ? 1 : ranks_.size());
  }
  if (!ranks_.is_root()) records.clear();
  return records;
}

}  // namespace thermolb
