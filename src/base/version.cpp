#include "base/version.hpp"

namespace thermolb {

std::string version() { return THERMOLB_VERSION; }
std::string compiler() { return THERMOLB_COMPILER; }

}  // namespace thermolb
