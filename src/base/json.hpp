#pragma once

#include <nlohmann/json_fwd.hpp>

namespace thermolb {

/// Provenance files that use it include <nlohmann/json.hpp>, which is slow to compile.
using Json = nlohmann::ordered_json;

}  // namespace thermolb
