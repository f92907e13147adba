#pragma once

#include <fmt/format.h>
#include <string>

namespace thermolb {

/// A line of a plan or of a result, for the terminal.
template <class... Arguments>
std::string line(std::string_view label, fmt::format_string<Arguments...> text, Arguments&&... arguments) {
  return fmt::format("  {:<11}{}\n", label, fmt::format(text, std::forward<Arguments>(arguments)...));
}

}  // namespace thermolb
