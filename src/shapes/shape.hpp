// What the rest of the program asks of an obstacle's shape. Positions are in the unit of the grid, and a shape goes on
// across a periodic side.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "base/rectilinear_grid.hpp"

namespace thermolb {

/// What a shape does to a cell. A part that is thinner than a cell is `widened` to fill one, or it would vanish.
enum class Cover { none, whole, widened };

/// The corners of a box along the axes.
struct Bounds {
  Vector from{}, to{};
};

/// Where a line meets a surface.
struct Crossing {
  double fraction;  // of the way
  Vector normal;    // toward the line's start

  /// The area of the surface that a link along an axis stands for, over that of its face. The links along each axis
  /// sample the surface by |n_a|, and share it by n_a^4: least where they graze it.
  double area_weight(int axis) const {
    double sum = 0;
    for (const double part : normal) sum += std::pow(part, 4);
    return std::pow(std::abs(normal[axis]), 3) / sum;
  }
};

/// A small part of a surface.
struct SurfaceElement {
  Vector middle;  // on the surface, or near it on the side that the offset points to
  Vector offset;  // along the normal. A mesh's is just long enough to leave the surface.
  double area;

  Vector point(int side) const { return difference(middle, scaled(-side, offset)); }
};

class Shape {
 public:
  /// An inverted shape is all that lies outside the one that was drawn.
  Shape(const Bounds& drawn, bool inverted) : drawn_(drawn), inverted_(inverted) {}
  virtual ~Shape() = default;

  /// Whether a point lies within it as it was drawn, whatever the cells.
  virtual bool holds(const Vector& point, const RectilinearGrid& grid) const = 0;
  /// What it does to the cell with this centre.
  virtual Cover cover(const Vector& centre, const RectilinearGrid& grid) const = 0;
  /// Whether it knows where its surface lies between two nodes. Any other surface moves to the nearest faces of cells.
  virtual bool is_curved() const { return false; }
  /// Whether it ends in two planes across an axis.
  virtual bool has_flat_sides_across(int /*axis*/) const { return false; }
  /// Where the way from a point outside to one that it covers meets a curved surface; empty if it does not.
  virtual std::optional<Crossing> crossing(const Vector& /*outside*/, const Vector& /*inside*/,
                                           const RectilinearGrid& /*grid*/) const {
    return std::nullopt;
  }
  /// How many times wider a bundle of normals is at a point than where it leaves the surface.
  virtual double spreading(const Vector& /*surface*/, const Vector& /*point*/, const RectilinearGrid& /*grid*/) const {
    return 1;
  }
  /// Crossings miss some area at every sharp edge and thin part. A shape that may have many gives its own elements.
  virtual std::vector<SurfaceElement> elements(const RectilinearGrid& /*grid*/) const { return {}; }
  /// It changes when the shape's file does, and is empty if there is no file.
  virtual std::string fingerprint() const { return ""; }

  bool is_inverted() const { return inverted_; }
  /// The box around it as it was drawn. A side is infinite where the shape has no end.
  const Bounds& drawn() const { return drawn_; }
  /// The box around what it holds of the domain.
  Bounds bounds(const RectilinearGrid& grid) const;
  /// The way from its middle to the nearest periodic image of a point.
  Vector arm(const Vector& point, const RectilinearGrid& grid) const;

 protected:
  /// Along an axis in which the shape has no end, it is the domain's middle.
  virtual Vector middle(const RectilinearGrid& grid) const;
  Vector nearest_image(const Vector& point, const RectilinearGrid& grid) const {
    return grid.nearest_image(point, middle(grid));
  }
  /// What the shape does to a cell, from what it would do if it were not inverted.
  Cover as_inverted(Cover drawn) const;
  /// What the slab between the two drawn sides across an axis does to a cell.
  Cover cover_between_sides(int axis, const Vector& centre, const RectilinearGrid& grid) const;
  /// A shape that lies wholly beyond a periodic side has no images in the domain.
  bool misses_domain(const RectilinearGrid& grid) const;

 private:
  Bounds drawn_;
  bool inverted_;
};

/// What two shapes have in common of a cell.
inline Cover intersection(Cover a, Cover b) { return a == Cover::none || b == Cover::whole ? a : b; }

}  // namespace thermolb
