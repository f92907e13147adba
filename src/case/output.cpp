#include "case/output.hpp"

#include <algorithm>
#include <cctype>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {
namespace {

std::optional<Duration> read_duration(const Settings& settings, const std::string& key) {
  if (!settings.has(key)) return std::nullopt;
  return Duration{settings.number(key), settings.value(key).in_seconds};
}

/// `prefix` and "interval" or "steps" make the two keys.
Cadence read_cadence(const Settings& settings, const std::string& prefix) {
  const Cadence cadence{read_duration(settings, prefix + "interval"), settings.given<std::int64_t>(prefix + "steps")};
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

bool is_inside(const Domain& domain, int axis, double position) {
  return position >= 0 && position <= domain.extent[axis] * (1 + 1e-9);
}

std::vector<Vector> read_probes(const Settings& settings, const Domain& domain) {
  std::vector<Vector> probes;
  for (const auto& probe : settings.value("output.probes").items) {
    const auto at = probes.emplace_back(domain.vector(settings, "output.probes", probe, domain.extent[2] / 2));
    for (int axis = 0; axis < domain.axes; ++axis) {
      if (is_inside(domain, axis, at[axis])) continue;
      refuse("{}: the probe at {} lies outside the domain, which reaches [{}].", settings.origin("output.probes"),
             probe.literal(), domain.text_of(domain.extent, ", "));
    }
  }
  return probes;
}

std::string read_slice_name(const Settings& settings, const std::string& key, const std::string& fallback,
                            const std::vector<Slice>& earlier) {
  constexpr std::size_t longest = 64;
  auto name = settings.has(key) ? settings.text(key) : fallback;
  const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
  if (name.empty() || name.size() > longest || !std::ranges::all_of(name, is_plain)) {
    refuse("{}: a slice's name becomes a folder's. Write 1 to {} of the characters a-z, A-Z, 0-9, - and _.",
           settings.origin(key), longest);
  }
  // Some file systems ignore the letter case.
  if (std::ranges::any_of(earlier, [&](const Slice& other) { return lower_case(other.name) == lower_case(name); }))
    refuse("{}: the name '{}' is taken by another slice. Choose another.", settings.origin(key), name);
  return name;
}

std::vector<Slice> read_slices(const Settings& settings, const Domain& domain) {
  std::vector<Slice> slices;
  for (int number = 1; number <= settings.count("output.slices"); ++number) {
    domain.require_depth(settings, settings.first_in("output.slices"), "a slice");
    const auto table = fmt::format("output.slices.{}.", number);
    const int axis = axis_named(settings.text(table + "axis"));
    const double position = settings.given(table + "position").value_or(domain.extent[axis] / 2);
    if (!is_inside(domain, axis, position)) {
      refuse("{}: the slice at {} = {:g} lies outside the domain, which reaches from 0 to {:g}.",
             settings.origin(table + "position"), axis_names[axis], position, domain.extent[axis]);
    }
    slices.push_back({read_slice_name(settings, table + "name", fmt::format("slice_{}", number), slices), axis,
                      position, read_cadence(settings, table), read_field_names(settings, table + "fields"),
                      static_cast<int>(settings.number(table + "stride"))});
  }
  return slices;
}

}  // namespace

RunControl read_run_control(const Settings& settings) {
  return {.end_time = read_duration(settings, key::end_time),
          .average_from = read_duration(settings, key::average_from),
          .steady_tolerance = settings.number(key::steady_tolerance),
          .statistics_tolerance = settings.number(key::statistics_tolerance),
          .spin_up = settings.given<bool>(key::spin_up),
          .goal = settings.has(key::goal)
                      ? std::optional(settings.text(key::goal) == "steady" ? Goal::steady : Goal::transient)
                      : std::nullopt};
}

Output read_output(const Settings& settings, const Domain& domain) {
  return {.snapshots = read_cadence(settings, "output.snapshot_"),
          .fields = read_field_names(settings, "output.fields"),
          .stride = static_cast<int>(settings.number("output.stride")),
          .compression = static_cast<int>(settings.number("output.compression")),
          .history_steps = settings.given<std::int64_t>("output.history_steps"),
          .slices = read_slices(settings, domain),
          .probes = read_probes(settings, domain),
          .mean_fields = settings.flag(key::mean_fields),
          .checkpoint_interval = settings.number("output.checkpoint_interval")};
}

}  // namespace thermolb
