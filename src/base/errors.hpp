#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "thermolb/errors.hpp"

namespace thermolb {

/// Every message names the cause and the way out.
template <class... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> message, Arguments&&... arguments) {
  throw BadInput(fmt::format(message, std::forward<Arguments>(arguments)...));
}

template <class... Arguments>
[[noreturn]] void fail(fmt::format_string<Arguments...> message, Arguments&&... arguments) {
  throw std::runtime_error(fmt::format(message, std::forward<Arguments>(arguments)...));
}

}  // namespace thermolb
