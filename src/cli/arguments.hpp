// Arguments that several subcommands share.
#pragma once

#include "cli/command.hpp"
#include "study/converge.hpp"

namespace thermolb::cli {

/// Refuses text that is not a number from `low` to `high`. 1e6 counts as whole.
double parse_number(const std::string& flag, const std::string& text, double low, double high);
std::int64_t parse_count(const std::string& flag, const std::string& text, std::int64_t low, std::int64_t high);
Precision parse_precision(const std::string& text);
Argument pass_argument(std::string& text);
kernels::Pass parse_pass(const std::string& text);

/// The exit status for a result. A diverged or interrupted run is also explained.
ExitStatus status_of(const RunResult& result, const Context& context);
/// Says how to go on from an interruption.
ExitStatus stopped(const Context& context);

/// The shipped cases, beside the installed program or in the build tree.
std::optional<fs::path> find_cases_folder();
/// Throws if they are not there.
fs::path cases_folder();
fs::path program_folder();

struct DeviceArguments {
  std::string device = "auto", precision, threads, pass = {};

  void list(std::vector<Argument>& arguments);
  Options options() const;
};

struct CaseArguments : DeviceArguments {
  std::string file;
  std::vector<std::string> overrides;
  bool allow_unstable = false;

  void list(std::vector<Argument>& arguments);
  Settings settings(const Ranks& ranks) const;
};

struct FolderArguments {
  std::string output, wall_time;
  bool resume = false, overwrite = false;
  Stopwatch clock;

  void list(std::vector<Argument>& arguments, const std::string& output_help);
  /// `fallback` stands in for --output. From here on, signals are caught.
  RunRequest request(const DeviceArguments& device, const fs::path& fallback) const;
};

struct RunArguments : CaseArguments {
  FolderArguments folder;
  std::string steps;

  void list(std::vector<Argument>& arguments);
  void list_with_steps(std::vector<Argument>& arguments);
  /// Without --output, the folder is results/ and the case's name with this suffix.
  RunRequest request(const std::string& suffix) const;
};

struct CardArgument {
  std::string name;

  void list(std::vector<Argument>& arguments);
  /// It is null unless a card was named.
  const CardModel* model(const DeviceArguments& device) const;
};

struct RefinementArguments {
  std::string tolerance, most_cells;

  void list(std::vector<Argument>& arguments);
  Refinement refinement() const;
};

}  // namespace thermolb::cli
