#include "cli/arguments.hpp"

#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/units.hpp"
#include "run/stop_request.hpp"

namespace thermolb::cli {
namespace {

/// 90, 90s, 30m, 30 min, 12h, 2d, or as batch queues write it: [D-]HH:MM:SS.
double parse_duration(const std::string& text) {
  double seconds = NAN;
  const auto days = split(text, '-');
  if (const auto parts = split(days.back(), ':'); parts.size() == 3 && days.size() <= 2) {
    seconds = days.size() == 2 ? 86400 * to_number(days[0]).value_or(NAN) : 0;
    for (int i = 0; i < 3; ++i) seconds += to_number(parts[i]).value_or(NAN) * std::pow(60, 2 - i);
  } else if (auto typed = read_typed_number(text)) {
    if (typed->unit == "m") typed->unit = "min";
    seconds = converted(*typed, "s").value_or(NAN);
  }
  if (!(seconds > 0)) refuse("--wall-time cannot be '{}'. Write seconds, or 30m, 12h, 2d, or HH:MM:SS.", text);
  return seconds;
}

}  // namespace

double parse_number(const std::string& flag, const std::string& text, double low, double high) {
  const auto typed = read_typed_number(text);
  const double number = typed ? converted(*typed, "").value_or(NAN) : NAN;
  if (!(number >= low && number <= high))
    refuse("{} must be a number from {:g} to {:g}, not '{}'.", flag, low, high, text);
  return number;
}

std::int64_t parse_count(const std::string& flag, const std::string& text, std::int64_t low, std::int64_t high) {
  const double number = parse_number(flag, text, static_cast<double>(low), static_cast<double>(high));
  if (number != std::floor(number)) refuse("{} must be a whole number, not '{}'.", flag, text);
  return static_cast<std::int64_t>(number);
}

Precision parse_precision(const std::string& text) {
  if (text.empty()) return Precision::automatic;
  if (lower_case(text) == "single") return Precision::single_precision;
  if (lower_case(text) == "double") return Precision::double_precision;
  refuse("--precision cannot be '{}'. Choose single or double.", text);
}

Argument pass_argument(std::string& text) {
  return {"--pass", "DEPTH[xROWS]",
          "Steps in one pass over memory, and on a GPU the rows or planes of a band; default: the fastest", &text};
}

kernels::Pass parse_pass(const std::string& text) {
  if (text.empty()) return {};
  const auto parts = split(lower_case(text), 'x');
  if (parts.size() > 2)
    refuse("--pass cannot be '{}'. Write a depth such as 4, or a depth and a band's rows, as in 4x64.", text);
  return {static_cast<int>(parse_count("the depth of --pass", parts[0], 1, kernels::Pass::deepest)),
          parts.size() == 2 ? static_cast<int>(parse_count("the rows of --pass", parts[1], 1, most_cells)) : 0};
}

ExitStatus stopped(const Context& context) {
  context.progress << "thermolb: stopped early, with a checkpoint. Repeat the command with --resume to go on.\n";
  return stopped_early;
}

ExitStatus status_of(const RunResult& result, const Context& context) {
  if (result.status == Status::interrupted) return stopped(context);
  if (result.status != Status::diverged) return done;
  context.progress << "thermolb: " << result.message << "\n";
  return diverged;
}

fs::path program_folder() { return fs::read_symlink("/proc/self/exe").parent_path(); }

std::optional<fs::path> find_cases_folder() {
  for (const auto& folder : {program_folder() / "cases", program_folder() / THERMOLB_DATA_FROM_PROGRAM / "cases"}) {
    if (fs::exists(folder / "validation.toml")) return fs::canonical(folder);
  }
  return std::nullopt;
}

fs::path cases_folder() {
  if (const auto folder = find_cases_folder()) return *folder;
  fail("the shipped cases are not beside the program in {}. Install thermolb again.", program_folder().string());
}

void DeviceArguments::list(std::vector<Argument>& arguments) {
  arguments.insert(arguments.end(),
                   {{"--device", "auto|cpu|cuda[:N]", "Where to run; auto takes a GPU if one works", &device},
                    {"--precision", "single|double", "Default: single where it is known to be enough", &precision},
                    {"--threads", "N", "CPU threads; default: the cores that the grid can use", &threads},
                    pass_argument(pass)});
}

Options DeviceArguments::options() const {
  return {device, parse_precision(precision),
          threads.empty() ? 0 : static_cast<int>(parse_count("--threads", threads, 1, 1024))};
}

void CaseArguments::list(std::vector<Argument>& arguments) {
  arguments.insert(arguments.end(),
                   {{"CASE", "FILE", "A TOML case file", &file},
                    {"--set", "KEY=VALUE", "Override a key; KEY= takes it out. May be repeated", &overrides},
                    {"--allow-unstable", "", "Run settings that the planner expects to diverge", &allow_unstable}});
  DeviceArguments::list(arguments);
}

Settings CaseArguments::settings(const Ranks& ranks) const {
  Settings settings;
  ranks.together([&] { settings = Settings::load(file, overrides); });
  if (allow_unstable) settings.set(key::allow_unstable, "true");
  return settings;
}

void FolderArguments::list(std::vector<Argument>& arguments, const std::string& output_help) {
  arguments.insert(arguments.end(),
                   {{"--output", "DIR", output_help, &output},
                    {"--resume", "", "Go on from what is in the folder", &resume},
                    {"--overwrite", "", "Replace the results in the folder", &overwrite},
                    {"--wall-time", "TIME",
                     "Checkpoint and stop before this much time has passed: 90, 30m, 12h, HH:MM:SS", &wall_time}});
}

RunRequest FolderArguments::request(const DeviceArguments& device, const fs::path& fallback) const {
  if (resume && overwrite) refuse("--resume keeps the results and --overwrite replaces them. Choose one.");
  RunRequest request;
  request.options = device.options();
  request.pass = parse_pass(device.pass);
  request.output = output.empty() ? fallback : fs::path(output);
  if (resume || overwrite) request.existing = resume ? Existing::resume : Existing::overwrite;
  if (!wall_time.empty()) request.wall_time = parse_duration(wall_time);
  request.clock = clock;
  catch_stop_signals();
  return request;
}

void RunArguments::list(std::vector<Argument>& arguments) {
  CaseArguments::list(arguments);
  folder.list(arguments, "The folder for results; default: under results/, named after the case");
}

void RunArguments::list_with_steps(std::vector<Argument>& arguments) {
  list(arguments);
  arguments.push_back(
      {"--steps", "N", "Run to exactly step N, steady or not; a resumed run counts from its very start", &steps});
}

RunRequest RunArguments::request(const std::string& suffix) const {
  auto request = folder.request(*this, fs::path("results") / (fs::path(file).stem().string() + suffix));
  if (!steps.empty()) request.steps = parse_count("--steps", steps, 0, 1'000'000'000'000);
  return request;
}

void CardArgument::list(std::vector<Argument>& arguments) {
  arguments.push_back({"--card", "NAME", "Answer by a model for this GPU: RTX 4090, RTX A6000, A100 or H100", &name});
}

const CardModel* CardArgument::model(const DeviceArguments& device) const {
  if (name.empty()) return nullptr;
  if (device.device != "auto") refuse("--card and --device each name a device. Keep one.");
  return &card_named(name);
}

void RefinementArguments::list(std::vector<Argument>& arguments) {
  arguments.insert(arguments.end(),
                   {{"--tolerance", "X", "The relative uncertainty to stop at; default 5e-4", &tolerance},
                    {"--max-cells", "N", "The finest grid to try, in cells over L; default: the eighth", &most_cells}});
}

Refinement RefinementArguments::refinement() const {
  Refinement refinement;
  if (!tolerance.empty())
    refinement.tolerance =
        parse_number("--tolerance", tolerance, Refinement::finest_tolerance, Refinement::coarsest_tolerance);
  if (!most_cells.empty())
    refinement.most_cells = parse_count("--max-cells", most_cells, Refinement::fewest_cells, thermolb::most_cells);
  return refinement;
}

}  // namespace thermolb::cli
