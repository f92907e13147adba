#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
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
  /// Changes when the picture does.
  std::string fingerprint() const;

 private:
  int columns_ = 0, rows_ = 0;
  std::shared_ptr<std::vector<std::uint8_t>> grey_;  // copies of a problem share it
};

}  // namespace thermolb
