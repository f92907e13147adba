#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace thermolb {

inline constexpr int widest_mask = 8192;

/// A PNG picture stretched over the domain. Dark pixels are solid; light and transparent ones are fluid.
class Mask {
 public:
  /// `subject` opens the message if the file is refused.
  Mask(const std::filesystem::path& file, const std::string& subject);

  /// At fractions of the domain's width and height.
  bool is_dark(double across, double up) const;
  /// How far along a line in x or y the first pixel of that shade lies, from 0 to 1; empty if there is none.
  std::optional<double> first_on_line(bool dark, std::array<double, 2> start, int axis, double length) const;
  bool is_finer_than(int columns, int rows) const { return columns_ > columns || rows_ > rows; }
  /// The corners of a box around the dark pixels, in fractions of the width and the height.
  std::array<std::array<double, 2>, 2> dark_bounds() const;
  /// Changes when the picture does.
  std::string fingerprint() const;

 private:
  int columns_ = 0, rows_ = 0;
  std::shared_ptr<std::vector<std::uint8_t>> grey_;  // copies of a problem share it
  unsigned long checksum_ = 0;
};

}  // namespace thermolb
