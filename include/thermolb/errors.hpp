#pragma once

#include <stdexcept>

#define THERMOLB_API __attribute__((visibility("default")))

namespace thermolb {

/// A case or an option that cannot be run. The message names the place, the cause and the way out.
class THERMOLB_API BadInput : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The solution has left the physical range. The message names the field, the place and the step.
class THERMOLB_API Diverged : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace thermolb
