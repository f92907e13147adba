// A closed surface of triangles.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "shapes/shape.hpp"
#include "shapes/welding.hpp"

namespace thermolb {

class TriangleSurface {
 public:
  /// How shells combine. By parity, which older checkpoints need, the solid is what an odd number of them hold.
  enum class Shells { united, by_parity };

  /// Refuses a surface that is not closed; `subject` opens the message. A corner c lies at offset + scale c.
  TriangleSurface(const std::vector<Triangle>& triangles, double scale, const Vector& offset,
                  const std::string& subject, Shells rule = Shells::united);

  /// Shells that overlap are their union. One that lies within another and faces the other way is a cavity.
  bool contains(const Vector& point) const;
  /// Whether a triangle reaches into the box between two corners.
  bool enters(const Vector& low, const Vector& high) const;
  /// The first one between two points; empty if there is none.
  std::optional<Crossing> crossing(const Vector& from, const Vector& to) const;
  /// So many samples, spread evenly over what lies within a box. Triangles that coincide share their area.
  std::vector<SurfaceElement> elements(int count, const Bounds& within) const;
  Shells rule() const { return rule_; }
  /// The shells that lie wholly within the solid, but are no cavities.
  int buried_shells() const { return buried_shells_; }
  const Vector& low() const { return low_; }
  const Vector& high() const { return high_; }
  /// Changes when the triangles do.
  const std::string& fingerprint() const { return fingerprint_; }

 private:
  /// Triangles that hang together.
  struct Shell {
    bool is_oriented = true;  // they all face one way
    int sign = 1;             // -1 for a cavity, and 0 until that is known
  };

  void find_shells();
  void find_cavities();
  Triangle corners_of(int triangle) const;
  bool is_boundary(const Vector& from, const Vector& way, double fraction) const;
  int bin(const Vector& point, int axis) const;
  template <class Use>
  void for_each_bin(const Vector& a, const Vector& b, Use use) const;

  Shells rule_;
  int buried_shells_ = 0;
  std::vector<Vector> corners_;
  std::vector<Index> triangles_;  // shell by shell
  std::vector<Shell> shells_;
  std::vector<int> shell_of_;  // each corner
  Vector low_{}, high_{};
  int side_ = 1;                        // of the bins, which lie across y and z
  std::vector<std::vector<int>> bins_;  // the triangles that may reach into each
  std::string fingerprint_;
};

}  // namespace thermolb
