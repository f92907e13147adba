// The smooth curve behind values that were rounded to a last digit.
#pragma once

#include <span>
#include <vector>

namespace thermolb {

struct RoundedCurve {
  std::vector<double> values;
  std::vector<double> slope_errors;  // the standard error that the rounding leaves in the slope at each place
};

/// The least-squares polynomial of the degree that the digits support, by Akaike's criterion with twice its penalty.
/// Where none passes within the rounding or the scatter of every value, it is made of pieces. The places must rise.
RoundedCurve smoothed(std::span<const double> places, std::span<const double> values, double printed_digit);

}  // namespace thermolb
