#pragma once

#include <string>

#include "thermolb/errors.hpp"

namespace thermolb::test {

/// The message with which the work is refused.
template <class Work>
std::string refusal(Work work) {
  try {
    work();
  } catch (const BadInput& error) {
    return error.what();
  }
  return "(not refused)";
}

}  // namespace thermolb::test
