#pragma once

#include <string>

namespace thermolb {

std::string version();
std::string compiler();

}  // namespace thermolb
