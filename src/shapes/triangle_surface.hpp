// A closed surface of triangles.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "shapes/shape.hpp"

namespace thermolb {

class TriangleSurface {
 public:
  using Triangle = std::array<Vector, 3>;

  /// Refuses a surface that is not closed; `subject` opens the message. A corner c lies at offset + scale c.
  TriangleSurface(const std::vector<Triangle>& triangles, double scale, const Vector& offset,
                  const std::string& subject);

  bool contains(const Vector& point) const;
  /// The first one between two points; empty if there is none.
  std::optional<Crossing> crossing(const Vector& from, const Vector& to) const;
  const Vector& low() const { return low_; }
  const Vector& high() const { return high_; }
  /// Changes when the triangles do.
  const std::string& fingerprint() const { return fingerprint_; }

 private:
  void weld(const std::vector<Triangle>& triangles);
  void require_closed(const std::string& subject) const;
  int bin(const Vector& point, int axis) const;
  template <class Use>
  void for_each_bin(const Vector& a, const Vector& b, Use use) const;

  std::vector<Vector> corners_;
  std::vector<Index> triangles_;
  Vector low_{}, high_{};
  int side_ = 1;                        // of the bins, which lie across y and z
  std::vector<std::vector<int>> bins_;  // the triangles that may reach into each
  std::string fingerprint_;
};

}  // namespace thermolb
