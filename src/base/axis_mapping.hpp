// Where the nodes of a graded axis lie. docs/grids.md has the formula.
#pragma once

#include <vector>

#include "base/interval.hpp"
#include "base/rectilinear_grid.hpp"

namespace thermolb {

/// What the cells along an axis must follow.
struct AxisFeatures {
  double length = 1;
  bool periodic = false;
  std::vector<Interval> fine = {};  // where the cells are narrowest; a wall is an interval of no length
  std::vector<double> edges = {};   // that faces should lie on

  /// Whether there is something to grade toward, and room for wider cells.
  bool can_be_graded() const { return longest_gap() > 0; }
  /// Between two fine places, or twice the way from one to an end that is none.
  double longest_gap() const;
};

/// A smooth width w(x), which is 1 in the fine places and grows to `strength` where they are furthest away. Between two
/// walls it is the usual tanh mapping. A grid of any number of cells takes equal steps in the integral of dx / w.
class AxisMapping {
 public:
  /// Features that cannot be graded give way to the two ends.
  AxisMapping(AxisFeatures features, double strength);
  /// The one whose widest cell is `grading` times its narrowest on so many cells, before faces move to edges.
  static AxisMapping with_grading(const AxisFeatures& features, double grading, int cells);

  double grading(int cells) const;
  /// The integral of dx / w: the width in the fine places, times the number of cells.
  double span() const { return pieces_.back().before + pieces_.back().integral_to(features_.length); }
  GridAxis axis(int cells) const;

 private:
  /// A part of the axis in which w = g - (g - 1) (1 - |x - anchor| / reach)^2.
  struct Piece {
    double from, anchor, reach, widest;
    double before = 0;  // the integral up to it

    double integral_to(double position) const { return from_anchor(position) - from_anchor(from); }
    double position_of(double integral) const;
    double from_anchor(double position) const;
  };

  double integral_to(double position) const;
  double position_of(double integral) const;
  struct Edge {
    int face;
    double position;
  };
  std::vector<Edge> faces_of_edges(int cells) const;
  GridAxis through(const std::vector<Edge>& edges, int cells) const;

  AxisFeatures features_;
  double strength_;
  std::vector<Piece> pieces_;
};

}  // namespace thermolb
