// Reads an obstacle's shape.
#pragma once

#include <memory>

#include "case/domain.hpp"
#include "shapes/shape.hpp"

namespace thermolb {

/// `table` is its place in the case file.
std::shared_ptr<const Shape> read_shape(const Settings& settings, const std::string& table, const Domain& domain);

}  // namespace thermolb
