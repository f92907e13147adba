#pragma once

namespace thermolb {

/// Where a function that is negative at `low` and positive at `high` crosses zero, to the last bit.
template <class Function>
double bisect(Function function, double low, double high) {
  for (double middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2) {
    (function(middle) < 0 ? low : high) = middle;
  }
  return high;
}

}  // namespace thermolb
