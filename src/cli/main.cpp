#include <CLI/CLI.hpp>
#include <iostream>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "cli/command.hpp"
#include "kernels/cpu/host.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "shapes/ray_scene.hpp"

namespace thermolb::cli {
namespace {

std::string version_text() {
  const auto or_absent = [](const std::string& text) { return text.empty() ? "not built in" : text; };
  const auto architectures = kernels::cuda::architectures();
  return fmt::format("thermolb {}, built with {}\n  cpu   {}; this machine uses {}\n  cuda  {}\n  mpi   {}\n  rays  {}",
                     version(), compiler(), THERMOLB_INSTRUCTION_SETS, name_of(kernels::cpu::instruction_set()),
                     or_absent(architectures.empty() ? "" : "compute capabilities " + architectures),
                     or_absent(mpi_library()), or_absent(ray_library()));
}

void add_argument(CLI::App& app, const Argument& argument) {
  if (auto* const* flag = std::get_if<bool*>(&argument.target)) {
    app.add_flag(argument.name, **flag, argument.help);
    return;
  }
  const bool positional = !argument.name.starts_with('-');
  CLI::Option* option = nullptr;
  if (auto* const* text = std::get_if<std::string*>(&argument.target)) {
    option =
        app.add_option(argument.name, **text, argument.help)->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  } else {
    option = app.add_option(argument.name, *std::get<std::vector<std::string>*>(argument.target), argument.help)
                 ->allow_extra_args(positional);
  }
  option->type_name(argument.placeholder)->required(positional);
}

/// Refuses a word that is a slip for a command, or for one of its flags.
void refuse_slips(const CLI::App& app) {
  const auto chosen = app.get_subcommands();
  const CLI::App& level = chosen.empty() ? app : *chosen.front();
  std::vector<std::string> names;
  for (const auto* command : level.get_subcommands({})) names.push_back(command->get_name());
  for (const auto* option : level.get_options()) names.push_back(option->get_name());
  for (const auto& word : level.remaining()) {
    const bool is_flag = word.starts_with('-');
    if (const auto near = closest(word.substr(0, word.find('=')), names); !near.empty() && (is_flag || chosen.empty()))
      refuse("unknown {} '{}'. Did you mean '{}'?", is_flag ? "flag" : "command", word, near);
    if (chosen.empty() && word.ends_with(".toml")) refuse("a command must come first, as in 'thermolb run {}'.", word);
  }
}

int dispatch(int argc, char** argv, const Context& context) {
  CLI::App app("Coupled thermo-hydrodynamic flows by the lattice Boltzmann method", "thermolb");
  app.set_version_flag("--version", version_text);
  app.footer("Exit status: 0 done, 1 failed, 2 bad input, 3 diverged, 4 stopped early with a checkpoint.");
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(32);
  const std::array commands{make_run(),      make_check(), make_converge(), make_sweep(), make_bench(),
                            make_validate(), make_paper(), make_init(),     make_plot()};
  for (const auto& command : commands) {
    auto* subcommand =
        app.add_subcommand(command->name(), command->description())->footer("Example:\n  " + command->example());
    for (const auto& argument : command->arguments()) add_argument(*subcommand, argument);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) refuse_slips(app);
    return app.exit(error, context.out, context.progress) == 0 ? done : bad_input;
  }
  for (const auto& command : commands) {
    if (app.got_subcommand(command->name())) return command->execute(context);
  }
  context.progress << app.help();
  return bad_input;
}

int run_program(int argc, char** argv) {
  std::unique_ptr<Ranks> ranks;
  const auto report = [&](const char* message, ExitStatus status) {
    if (!ranks || ranks->is_root()) std::cerr << "thermolb: " << message << "\n";
    return status;
  };
  try {
    ranks = join_launch();
    std::ostream silent(nullptr);
    return dispatch(argc, argv, {*ranks, ranks->is_root() ? std::cout : silent, ranks->is_root() ? std::cerr : silent});
  } catch (const BadInput& error) {
    return report(error.what(), bad_input);
  } catch (const Diverged& error) {
    return report(error.what(), diverged);
  } catch (const SharedFailure& error) {
    return report(error.what(), failed);
  } catch (const std::exception& error) {
    const char* message = dynamic_cast<const std::bad_alloc*>(&error) != nullptr
                              ? "out of memory. Use fewer cells, or --precision single."
                              : error.what();
    if (ranks) ranks->abort(message);
    return report(message, failed);
  }
}

}  // namespace
}  // namespace thermolb::cli

int main(int argc, char** argv) { return thermolb::cli::run_program(argc, argv); }
