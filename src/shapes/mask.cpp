#include "shapes/mask.hpp"

#include <png.h>
#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>

#include "base/errors.hpp"

namespace thermolb {

namespace {

/// A picture whose header has been read.
class PngFile {
 public:
  PngFile(const std::filesystem::path& file, const std::string& subject) : file_(file), subject_(subject) {
    image_.version = PNG_IMAGE_VERSION;
    check(png_image_begin_read_from_file(&image_, file.c_str()));
  }
  ~PngFile() { png_image_free(&image_); }
  PngFile(const PngFile&) = delete;
  PngFile& operator=(const PngFile&) = delete;

  png_uint_32 columns() const { return image_.width; }
  png_uint_32 rows() const { return image_.height; }
  bool has_16_bits() const { return (image_.format & PNG_FORMAT_FLAG_LINEAR) != 0; }
  bool is_interlaced() const {
    constexpr int place_in_header = 28;
    return std::ifstream(file_, std::ios::binary).seekg(place_in_header).get() == PNG_INTERLACE_ADAM7;
  }

  /// The samples start as white, which shows through transparent pixels. It can be called once.
  template <class Sample>
  std::vector<Sample> read(png_uint_32 format, png_uint_32 flags) {
    image_.format = format;
    image_.flags |= flags;
    std::vector samples(std::size_t{columns()} * rows() * PNG_IMAGE_PIXEL_CHANNELS(format),
                        std::numeric_limits<Sample>::max());
    check(png_image_finish_read(&image_, nullptr, samples.data(), 0, nullptr));
    return samples;
  }

 private:
  void check(int success) const {
    if (success == 0) refuse("{}: cannot read {} as a PNG picture: {}.", subject_, file_.string(), image_.message);
  }

  const std::filesystem::path& file_;
  const std::string& subject_;
  png_image image_{};
};

/// Unless told otherwise, libpng takes 16 bits for linear light, and so brightens every grey. Some of its versions lose
/// rows when they narrow an interlaced picture to 8 bits (its issue 853), so that one is narrowed here.
std::vector<std::uint8_t> greys_of_16_bits(PngFile&& png) {
  if (!png.is_interlaced()) return png.read<std::uint8_t>(PNG_FORMAT_GRAY, PNG_IMAGE_FLAG_16BIT_sRGB);
  const auto samples = png.read<std::uint16_t>(PNG_FORMAT_LINEAR_Y_ALPHA, PNG_IMAGE_FLAG_16BIT_sRGB);
  std::vector<std::uint8_t> greys(samples.size() / 2);
  for (std::size_t i = 0; i < greys.size(); ++i) {
    const double light = 1 + (samples[2 * i] - samples[2 * i + 1]) / 65535.0;  // the grey comes times its opacity
    greys[i] = static_cast<std::uint8_t>(std::lround(255 * std::pow(light, 1 / 2.2)));
  }
  return greys;
}

}  // namespace

Mask::Mask(const std::filesystem::path& file, const std::string& subject) {
  PngFile png(file, subject);
  if (png.columns() > widest_mask || png.rows() > widest_mask) {
    refuse("{}: the mask has {} x {} pixels; the limit is {} a side. Scale it down.", subject, png.columns(),
           png.rows(), widest_mask);
  }
  columns_ = static_cast<int>(png.columns());
  rows_ = static_cast<int>(png.rows());
  const bool has_16_bits = png.has_16_bits();
  auto greys = png.read<std::uint8_t>(PNG_FORMAT_GRAY, 0);
  checksum_ = crc32_z(0, greys.data(), greys.size());  // of this reading, as checkpoints store it
  grey_ = std::make_shared<std::vector<std::uint8_t>>(has_16_bits ? greys_of_16_bits(PngFile(file, subject))
                                                                  : std::move(greys));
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
