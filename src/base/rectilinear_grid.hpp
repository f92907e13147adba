// The grid: every position, width, area and volume comes from here.
#pragma once

#include <memory>
#include <vector>

#include "base/axes.hpp"
#include "base/point_axis.hpp"

namespace thermolb {

/// The nodes and the cells along one axis, from 0 to length(). A face lies halfway between two nodes, and a link
/// through a wall is twice the distance to the wall. Indices may lie beyond the ends, at periodic or mirror images.
class GridAxis {
 public:
  /// The axis that two dimensions lack: one node at 0, of unit width, so that areas and volumes are for a unit depth.
  GridAxis() = default;
  /// Cells of one width, which fill the length but for round-off.
  static GridAxis uniform(int cells, double width, double length, bool periodic);
  /// The nodes must ascend, between 0 and the length.
  static GridAxis through(std::vector<double> nodes, double length, bool periodic);

  /// In a unit in which the length `old_length` is `new_length`.
  GridAxis rescaled(double old_length, double new_length) const;
  /// For equal cells: a node on each face, as in the paper's scheme. One on a wall has half a cell.
  GridAxis with_nodes_on_faces() const;

  int cells() const { return cells_; }
  int nodes() const { return cells_ + (has_wall_nodes_ ? 1 : 0); }
  double length() const { return length_; }
  bool is_periodic() const { return periodic_; }
  bool is_uniform() const { return nodes_ == nullptr; }

  double node(int index) const;
  /// The faces of a node's cell.
  double lower_face(int index) const;
  double upper_face(int index) const;
  double width(int index) const;
  /// The sum of the widths of the nodes in [begin, end).
  double width(int begin, int end) const;
  double total_width() const { return width(0, nodes()); }
  /// From a node to the next one that way, which is 1 or -1.
  double link(int index, int way) const;
  double shortest_link() const;
  double smallest_width() const;
  double largest_width() const;
  /// By what share a cell is wider than the one beside it, at most.
  double largest_growth() const;
  /// A signed fraction of a link away from a node.
  double position(int index, double links) const;
  /// The point that lies a whole number of links from another.
  double moved(double position, int links) const;

  /// The index of a position among the nodes, linear between them.
  double index_of(double position) const;
  /// The cell that holds a position. One within `slack` widths before a face counts as past it.
  int cell_of(double position, double slack = 0) const;
  /// The face that a position lies on, to a millionth of a cell, counted from 0; or -1.
  int face_at(double position) const;

  /// Every stride-th node from the first on.
  PointAxis points(int first, int stride, int count) const;

 private:
  int cells_ = 1;
  double length_ = 0;
  bool periodic_ = false, has_wall_nodes_ = false;
  // Equal cells keep no list, so their positions are exact multiples of one width.
  double width_ = 1, first_node_ = 0;  // the latter in widths
  std::shared_ptr<const std::vector<double>> nodes_;
};

class RectilinearGrid {
 public:
  RectilinearGrid() = default;
  RectilinearGrid(int axes, const PerAxis<GridAxis>& along) : axes_(axes), along_(along) {}
  /// Squares or cubes, whose width is that of the cells along x.
  static RectilinearGrid of_cubes(int axes, const Index& cells, const Vector& extent, const PerAxis<bool>& periodic);

  /// The same grid in another unit of length.
  RectilinearGrid with_shortest_link(double length) const;
  RectilinearGrid with_nodes_on_faces() const;

  int axes() const { return axes_; }
  const GridAxis& operator[](int axis) const { return along_[axis]; }
  Index nodes() const { return {along_[0].nodes(), along_[1].nodes(), along_[2].nodes()}; }
  Vector extent() const;
  double shortest_link() const;
  /// Whether all links have one length.
  bool has_equal_cells() const;

  /// `links` is a signed fraction of a link along each axis.
  Vector position(const Index& node, const Vector& links = {}) const;
  double volume(const Index& node) const;
  /// Of the faces of a node's cell across an axis.
  double face_area(const Index& node, int normal) const;
  /// Among the periodic images of a point, the one nearest to another.
  Vector nearest_image(const Vector& point, const Vector& to) const;

 private:
  int axes_ = 2;
  PerAxis<GridAxis> along_{};
};

}  // namespace thermolb
