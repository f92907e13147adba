#pragma once

#include "shapes/mask.hpp"
#include "shapes/shape.hpp"

namespace thermolb {

/// The dark part of a picture that is stretched over the domain's width and height. It extends through the depth.
class MaskShape final : public Shape {
 public:
  MaskShape(Mask mask, const Vector& extent, bool inverted);

  bool holds(const Vector& point, const RectilinearGrid& grid) const override {
    return mask_.is_dark(point[0] / grid[0].length(), point[1] / grid[1].length()) != is_inverted();
  }
  Cover cover(const Vector& centre, const RectilinearGrid& grid) const override;
  std::string fingerprint() const override { return mask_.fingerprint(); }

 private:
  Mask mask_;
};

}  // namespace thermolb
