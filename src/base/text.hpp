// Small helpers for reading and writing words.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/axes.hpp"

namespace thermolb {

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");

/// Empty unless the whole text is a number.
std::optional<double> to_number(std::string_view text);

/// The candidate that `word` is most likely a slip for; empty if none is close.
std::string closest(std::string_view word, const std::vector<std::string>& candidates);

/// Empty if the bytes are not valid in that encoding.
std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding);

/// "x = 0.1, y = 0.25"
std::string describe_position(const Vector& position, int axes);
std::string format_bytes(double bytes);
std::string format_duration(double seconds);

}  // namespace thermolb
