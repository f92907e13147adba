#include "case/mask.hpp"

#include <png.h>
#include <zlib.h>

#include <algorithm>

#include "base/errors.hpp"

namespace thermolb {

Mask::Mask(const std::filesystem::path& file, const std::string& subject) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  const auto check = [&](int success) {
    if (success == 0) refuse("{}: cannot read {} as a PNG picture: {}.", subject, file.string(), image.message);
  };
  check(png_image_begin_read_from_file(&image, file.c_str()));
  if (image.width > widest_mask || image.height > widest_mask) {
    png_image_free(&image);
    refuse("{}: the mask has {} x {} pixels; the limit is {} a side. Scale it down.", subject, image.width,
           image.height, widest_mask);
  }
  columns_ = static_cast<int>(image.width);
  rows_ = static_cast<int>(image.height);
  image.format = PNG_FORMAT_GRAY;
  constexpr std::uint8_t white = 255;  // it shows through transparent pixels
  grey_ = std::make_shared<std::vector<std::uint8_t>>(std::size_t{image.width} * image.height, white);
  check(png_image_finish_read(&image, nullptr, grey_->data(), 0, nullptr));
}

bool Mask::is_dark(double across, double up) const {
  const auto pixel = [](double fraction, int count) -> std::size_t {
    return std::clamp(static_cast<int>(fraction * count), 0, count - 1);
  };
  return (*grey_)[pixel(1 - up, rows_) * columns_ + pixel(across, columns_)] < 128;
}

std::string Mask::fingerprint() const {
  return fmt::format("a {} x {} picture with checksum {:08x}", columns_, rows_,
                     crc32_z(0, grey_->data(), grey_->size()));
}

}  // namespace thermolb
