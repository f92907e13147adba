#include "shapes/mask.hpp"

#include <png.h>
#include <zlib.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"

namespace thermolb {

namespace {

struct Greys {
  int columns, rows;
  std::vector<std::uint8_t> pixels;
  bool has_16_bits;
};

Greys read_greys(const std::filesystem::path& file, const std::string& subject, png_uint_32 flags) {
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
  constexpr std::uint8_t white = 255;  // it shows through transparent pixels
  Greys greys{static_cast<int>(image.width), static_cast<int>(image.height),
              std::vector(std::size_t{image.width} * image.height, white),
              (image.format & PNG_FORMAT_FLAG_LINEAR) != 0};
  image.format = PNG_FORMAT_GRAY;
  image.flags |= flags;
  check(png_image_finish_read(&image, nullptr, greys.pixels.data(), 0, nullptr));
  return greys;
}

}  // namespace

Mask::Mask(const std::filesystem::path& file, const std::string& subject) {
  auto greys = read_greys(file, subject, 0);
  checksum_ = crc32_z(0, greys.pixels.data(), greys.pixels.size());  // of this reading, as checkpoints store it
  // Unless told otherwise, libpng takes 16 bits for linear light, and so brightens every grey.
  if (greys.has_16_bits) greys = read_greys(file, subject, PNG_IMAGE_FLAG_16BIT_sRGB);
  columns_ = greys.columns;
  rows_ = greys.rows;
  grey_ = std::make_shared<std::vector<std::uint8_t>>(std::move(greys.pixels));
}

bool Mask::is_dark(double across, double up) const {
  const auto pixel = [](double fraction, int count) -> std::size_t {
    return std::clamp(static_cast<int>(fraction * count), 0, count - 1);
  };
  return (*grey_)[pixel(1 - up, rows_) * columns_ + pixel(across, columns_)] < 128;
}

std::optional<double> Mask::first_on_line(bool dark, std::array<double, 2> start, int axis, double length) const {
  const double pixels = axis == 0 ? columns_ : rows_;
  const double first = start.at(axis);
  for (int pixel = static_cast<int>(std::floor(first * pixels)); pixel < (first + length) * pixels; ++pixel) {
    start.at(axis) = (pixel + 0.5) / pixels;
    if (is_dark(start[0], start[1]) == dark) return std::clamp((start.at(axis) - first) / length, 0.0, 1.0);
  }
  return std::nullopt;
}

std::array<std::array<double, 2>, 2> Mask::dark_bounds() const {
  std::array low{1.0, 1.0};
  std::array high{0.0, 0.0};
  for (int row = 0; row < rows_; ++row) {
    for (int column = 0; column < columns_; ++column) {
      if (!is_dark((column + 0.5) / columns_, (row + 0.5) / rows_)) continue;
      low = {std::min(low[0], 1.0 * column / columns_), std::min(low[1], 1.0 * row / rows_)};
      high = {std::max(high[0], (column + 1.0) / columns_), std::max(high[1], (row + 1.0) / rows_)};
    }
  }
  return {low, high};
}

std::string Mask::fingerprint() const {
  return fmt::format("a {} x {} picture with checksum {:08x}", columns_, rows_, checksum_);
}

}  // namespace thermolb
