#include "run/replacement.hpp"

#include <algorithm>
#include <utility>

#include "base/errors.hpp"

namespace thermolb {
namespace {

/// Whether a run has written to the folder that lies this way from the output folder.
bool holds_results(const fs::path& output, const fs::path& way) {
  if (way.empty() || *way.begin() == result_file::kept_start) return true;
  const auto is_series = [](const fs::path& name) {
    return name == result_file::snapshots || name == result_file::slices;
  };
  return std::ranges::any_of(way, is_series) || way.filename() == result_file::figures ||
         fs::exists(output / way / result_file::resolved_case) || fs::exists(output / result_file::kept_start / way);
}

/// The way from the output folder to a key's file. It is empty unless the file is among the results there.
fs::path among_results(const Settings& settings, const std::string& key, const fs::path& output) {
  if (!settings.has(key)) return {};
  std::error_code unreadable;
  const auto resolved = [&](const fs::path& path) {
    return fs::weakly_canonical(fs::absolute(path, unreadable), unreadable);
  };
  auto file = resolved(settings.file_path(key));
  if (fs::is_directory(file, unreadable)) file /= result_file::fields;
  auto way = file.lexically_relative(resolved(output));
  const bool is_within = !way.empty() && *way.begin() != "..";
  return is_within && is_named_as_result(way) && holds_results(output, way.parent_path()) ? way : fs::path();
}

void link_or_copy(const fs::path& file, const fs::path& kept) {
  std::error_code error;
  fs::create_directories(kept.parent_path(), error);
  fs::remove(kept, error);
  fs::create_hard_link(file, kept, error);
  if (error) fs::copy_file(file, kept, error);
  if (error) fail_to_write(kept, error.value());
}

/// With the folders between it and the output folder, as far as they are then empty.
void remove_kept(const fs::path& output, const fs::path& way) {
  std::error_code is_not_empty;
  for (auto place = result_file::kept_start / way; !place.empty(); place = place.parent_path())
    fs::remove(output / place, is_not_empty);
}

}  // namespace

Replacement::Replacement(const RunRequest& request, const Ranks& ranks, std::function<void()> remove_results)
    : request_(request), ranks_(ranks), remove_results_(std::move(remove_results)) {}

Replacement::~Replacement() {
  if (has_removed_ || !ranks_.is_root()) return;
  for (const auto& way : kept_) remove_kept(request_.output, way);
}

Settings Replacement::keep_inputs(const Settings& settings) {
  for (const auto& name : settings.file_keys()) {
    if (is_pending() && name != key::initial_from && !among_results(settings, name, request_.output).empty()) {
      refuse("{}: {} names a result that --overwrite would remove. Copy it out of {} first.", settings.origin(name),
             name, request_.output.string());
    }
  }
  return keep_start(settings);
}

Settings Replacement::keep_start(const Settings& settings) {
  if (request_.existing != Existing::overwrite) return with_kept_start(settings, request_);
  const auto& output = request_.output;
  const auto way = among_results(settings, key::initial_from, output);
  if (way.empty() || *way.begin() == result_file::kept_start || ranks_.max(fs::exists(output / way) ? 1 : 0) == 0)
    return with_kept_start(settings, request_);
  const auto kept = output / result_file::kept_start / way;
  if (std::ranges::count(kept_, way) == 0) {
    ranks_.on_root([&] { link_or_copy(output / way, kept); });
    kept_.push_back(way);
  }
  auto redirected = settings;
  redirected.set_file(key::initial_from, kept);
  return redirected;
}

RunRequest Replacement::watching(RunRequest run) {
  if (request_.existing != Existing::overwrite) return run;
  run.once_started = [this, outer = run.once_started] {
    if (outer) outer();
    if (!std::exchange(has_removed_, true)) ranks_.on_root(remove_results_);
  };
  return run;
}

Settings with_kept_start(Settings settings, const RunRequest& request) {
  const auto way = among_results(settings, key::initial_from, request.output);
  const auto kept = request.output / result_file::kept_start / way;
  const bool goes_on = request.existing == Existing::resume ||
                       (request.existing == Existing::overwrite && !fs::exists(request.output / way));
  if (goes_on && !way.empty() && fs::exists(kept)) settings.set_file(key::initial_from, kept);
  return settings;
}

void remove_kept_starts(const fs::path& output) {
  std::vector<fs::path> ways;
  std::error_code missing;
  for (const auto& entry : fs::recursive_directory_iterator(output / result_file::kept_start, missing)) {
    if (is_named_as_result(entry.path()))
      ways.push_back(entry.path().lexically_relative(output / result_file::kept_start));
  }
  for (const auto& way : ways) remove_kept(output, way);
}

}  // namespace thermolb
