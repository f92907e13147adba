#include "base/rectilinear_grid.hpp"

#include <algorithm>
#include <cmath>

namespace thermolb {

GridAxis GridAxis::uniform(int cells, double width, double length, bool periodic) {
  GridAxis axis;
  axis.cells_ = cells;
  axis.length_ = length;
  axis.periodic_ = periodic;
  axis.width_ = width;
  axis.first_node_ = 0.5;
  return axis;
}

GridAxis GridAxis::through(std::vector<double> nodes, double length, bool periodic) {
  auto axis = uniform(static_cast<int>(nodes.size()), NAN, length, periodic);
  axis.nodes_ = std::make_shared<std::vector<double>>(std::move(nodes));
  return axis;
}

GridAxis GridAxis::rescaled(double old_length, double new_length) const {
  const auto convert = [&](double length) { return length / old_length * new_length; };
  if (!is_uniform()) {
    auto nodes = *nodes_;
    std::ranges::transform(nodes, nodes.begin(), convert);
    return through(std::move(nodes), convert(length_), periodic_);
  }
  auto axis = *this;
  axis.width_ = convert(width_);
  axis.length_ = cells_ * axis.width_;
  return axis;
}

GridAxis GridAxis::with_nodes_on_faces() const {
  auto axis = *this;
  axis.first_node_ = 0;
  axis.has_wall_nodes_ = !periodic_;
  return axis;
}

double GridAxis::node(int index) const {
  if (is_uniform()) return (index + first_node_) * width_;
  if (index < 0) return periodic_ ? node(index + cells_) - length_ : -node(-1 - index);
  if (index >= cells_) return periodic_ ? node(index - cells_) + length_ : 2 * length_ - node(2 * cells_ - 1 - index);
  return (*nodes_)[index];
}

double GridAxis::lower_face(int index) const { return position(index, has_wall_nodes_ && index == 0 ? 0 : -0.5); }

double GridAxis::upper_face(int index) const { return position(index, has_wall_nodes_ && index == cells_ ? 0 : 0.5); }

double GridAxis::width(int index) const { return width(index, index + 1); }

double GridAxis::width(int begin, int end) const {
  if (!is_uniform()) return lower_face(end) - lower_face(begin);
  const int halves = has_wall_nodes_ ? (begin == 0 ? 1 : 0) + (end == nodes() ? 1 : 0) : 0;
  return (end - begin - 0.5 * halves) * width_;
}

double GridAxis::link(int index, int way) const {
  return is_uniform() ? width_ : std::abs(node(index + way) - node(index));
}

double GridAxis::shortest_link() const {
  double shortest = link(0, -1);
  for (int i = 0; !is_uniform() && i < cells_; ++i) shortest = std::min(shortest, link(i, 1));
  return shortest;
}

double GridAxis::smallest_width() const {
  if (is_uniform()) return width_;
  double smallest = HUGE_VAL;
  for (int i = 0; i < cells_; ++i) smallest = std::min(smallest, width(i));
  return smallest;
}

double GridAxis::largest_width() const {
  if (is_uniform()) return width_;
  double largest = 0;
  for (int i = 0; i < cells_; ++i) largest = std::max(largest, width(i));
  return largest;
}

double GridAxis::largest_growth() const {
  double largest = 1;
  for (int i = 1; !is_uniform() && i < cells_; ++i)
    largest = std::max({largest, width(i) / width(i - 1), width(i - 1) / width(i)});
  return largest - 1;
}

double GridAxis::position(int index, double links) const {
  if (is_uniform()) return (index + links + first_node_) * width_;
  return std::lerp(node(index), node(links < 0 ? index - 1 : index + 1), std::abs(links));
}

double GridAxis::moved(double position, int links) const {
  if (is_uniform()) return position + links * width_;
  const double index = index_of(position);
  return this->position(static_cast<int>(std::floor(index)) + links, index - std::floor(index));
}

double GridAxis::index_of(double position) const {
  if (is_uniform()) return position / width_ - first_node_;
  const double laps = periodic_ ? std::floor(position / length_) : 0;
  position -= laps * length_;
  const int before = static_cast<int>(std::ranges::upper_bound(*nodes_, position) - nodes_->begin()) - 1;
  return laps * cells_ + before + (position - node(before)) / link(before, 1);
}

int GridAxis::cell_of(double position, double slack) const {
  constexpr double farthest = 1e9;  // a shape may lie anywhere
  const double from_first_face = is_uniform() ? position / width_ : index_of(position) + 0.5;
  return static_cast<int>(std::floor(std::clamp(from_first_face + slack, -farthest, farthest)));
}

int GridAxis::face_at(double position) const {
  constexpr double slack = 1e-6;
  return cell_of(position, slack) != cell_of(position, -slack) ? cell_of(position, slack) : -1;
}

PointAxis GridAxis::points(int first, int stride, int count) const {
  std::vector<double> positions(count);
  std::vector<double> faces;
  for (int i = 0; i < count; ++i) {
    positions[i] = node(first + i * stride);
    faces.insert(faces.end(), {lower_face(first + i * stride), upper_face(first + i * stride)});
  }
  auto points =
      is_uniform() ? PointAxis::evenly_spaced(node(first), stride * width_, count) : PointAxis(std::move(positions));
  points.set_cell_bounds(std::move(faces));
  return points;
}

RectilinearGrid RectilinearGrid::of_cubes(int axes, const Index& cells, const Vector& extent,
                                          const PerAxis<bool>& periodic) {
  return {axes, per_axis([&](int axis) {
            return axis < axes ? GridAxis::uniform(cells[axis], extent[0] / cells[0], extent[axis], periodic[axis])
                               : GridAxis();
          })};
}

RectilinearGrid RectilinearGrid::with_shortest_link(double length) const {
  auto grid = *this;
  const double shortest = shortest_link();
  for (int axis = 0; axis < axes_; ++axis) grid.along_[axis] = along_[axis].rescaled(shortest, length);
  return grid;
}

RectilinearGrid RectilinearGrid::with_nodes_on_faces() const {
  auto grid = *this;
  for (int axis = 0; axis < axes_; ++axis) grid.along_[axis] = along_[axis].with_nodes_on_faces();
  return grid;
}

Vector RectilinearGrid::extent() const {
  return per_axis([&](int axis) { return along_[axis].length(); });
}

double RectilinearGrid::shortest_link() const {
  double shortest = HUGE_VAL;
  for (int axis = 0; axis < axes_; ++axis) shortest = std::min(shortest, along_[axis].shortest_link());
  return shortest;
}

bool RectilinearGrid::has_equal_cells() const {
  return std::all_of(along_.begin(), along_.begin() + axes_, [&](const GridAxis& axis) {
    return axis.is_uniform() && axis.link(0, 1) == along_[0].link(0, 1);
  });
}

Vector RectilinearGrid::position(const Index& node, const Vector& links) const {
  return per_axis([&](int axis) { return axis < axes_ ? along_[axis].position(node[axis], links[axis]) : 0; });
}

double RectilinearGrid::volume(const Index& node) const { return along_[0].width(node[0]) * face_area(node, 0); }

double RectilinearGrid::face_area(const Index& node, int normal) const {
  const auto width = [&](int axis) { return along_[axis].width(node[axis]); };
  return width(tangent_axis(normal, 0)) * width(tangent_axis(normal, 1));
}

Vector RectilinearGrid::nearest_image(const Vector& point, const Vector& to) const {
  return per_axis([&](int axis) {
    const double period = along_[axis].length();
    return point[axis] - (along_[axis].is_periodic() ? period * std::round((point[axis] - to[axis]) / period) : 0);
  });
}

}  // namespace thermolb
