#include "case/output.hpp"

#include "base/errors.hpp"

namespace thermolb {
namespace {

/// `prefix` and "interval" or "steps" make the two keys.
Cadence read_cadence(const Settings& settings, const std::string& prefix) {
  const Cadence cadence{settings.given(prefix + "interval"), settings.given<std::int64_t>(prefix + "steps")};
  if (cadence.interval && cadence.steps)
    refuse("{0}: {1}interval and {1}steps say the same thing. Keep one.", settings.origin(prefix + "steps"), prefix);
  return cadence;
}

std::vector<std::string> read_field_names(const Settings& settings, const std::string& key) {
  if (!settings.has(key)) return {};
  if (settings.words(key).empty())
    refuse("{}: {} names no field. Name one, or take the key out.", settings.origin(key), key);
  return settings.words(key);
}

std::vector<Pair> read_probes(const Settings& settings, const Domain& domain) {
  std::vector<Pair> probes;
  for (const auto& probe : settings.value("output.probes").items) {
    const Pair at{probe.items[0].number, probe.items[1].number};
    if (at[0] < 0 || at[1] < 0 || at[0] > domain.extent[0] || at[1] > domain.extent[1] * (1 + 1e-9)) {
      refuse("{}: the probe at {} lies outside the domain, which reaches [{:g}, {:g}].",
             settings.origin("output.probes"), probe.literal(), domain.extent[0], domain.extent[1]);
    }
    probes.push_back(at);
  }
  return probes;
}

}  // namespace

RunControl read_run_control(const Settings& settings) {
  return {.end_time = settings.given(key::end_time),
          .average_from = settings.given(key::average_from),
          .steady_tolerance = settings.number(key::steady_tolerance),
          .statistics_tolerance = settings.number("run.statistics_tolerance")};
}

Output read_output(const Settings& settings, const Domain& domain) {
  const bool mean_fields = settings.flag(key::mean_fields);
  if (mean_fields && !settings.has(key::average_from))
    refuse("{}: mean fields need a time to start from. Set run.average_from.", settings.origin(key::mean_fields));
  return {.snapshots = read_cadence(settings, "output.snapshot_"),
          .fields = read_field_names(settings, "output.fields"),
          .stride = static_cast<int>(settings.number("output.stride")),
          .compression = static_cast<int>(settings.number("output.compression")),
          .history_steps = settings.given<std::int64_t>("output.history_steps"),
          .probes = read_probes(settings, domain),
          .mean_fields_from = mean_fields ? settings.given(key::average_from) : std::nullopt,
          .checkpoint_interval = settings.number("output.checkpoint_interval")};
}

}  // namespace thermolb
