#include "base/axis_mapping.hpp"

#include <algorithm>
#include <cmath>

#include "base/roots.hpp"

namespace thermolb {
namespace {

/// Two edges that are closer than this share of a cell would shorten the time step too much.
constexpr double closest_edges = 0.7;
/// From one link to the next. Beyond it, the interpolation at a curved wall is unstable.
constexpr double largest_jump_in_links = 2;

/// Between two fine places. An end of the axis that is not one lies in the middle of a gap, as a mirror plane does.
std::vector<Interval> gaps_of(const AxisFeatures& features) {
  const double length = features.length;
  auto fine = features.fine;
  for (const auto& place : features.fine) {
    for (const double end : {0.0, length}) {
      const double shift = 2 * end - length;
      fine.push_back(features.periodic ? Interval{place.low + shift, place.high + shift}
                                       : Interval{2 * end - place.high, 2 * end - place.low});
    }
  }
  std::ranges::sort(fine, {}, &Interval::low);
  std::vector<Interval> gaps;
  double reached = fine.empty() ? 0 : fine.front().high;
  for (const auto& place : fine) {
    if (place.low > reached + 1e-9 * length && place.low > 0 && reached < length) gaps.push_back({reached, place.low});
    reached = std::max(reached, place.high);
  }
  return gaps;
}

}  // namespace

double AxisFeatures::longest_gap() const {
  double longest = 0;
  for (const auto& gap : gaps_of(*this)) longest = std::max(longest, gap.span());
  return longest;
}

double AxisMapping::Piece::from_anchor(double position) const {
  const double way = position - anchor;
  if (widest - 1 < 1e-9) return way;
  const double steepness = std::sqrt(1 - 1 / widest);
  const double angle = std::atanh(steepness) - std::atanh(steepness * (1 - std::abs(way) / reach));
  return std::copysign(reach / (widest * steepness) * angle, way);
}

double AxisMapping::Piece::position_of(double integral) const {
  const double way = integral + from_anchor(from);
  if (widest - 1 < 1e-9) return anchor + way;
  const double steepness = std::sqrt(1 - 1 / widest);
  const double angle = std::atanh(steepness) - std::abs(way) * widest * steepness / reach;
  return anchor + std::copysign(reach * (1 - std::tanh(angle) / steepness), way);
}

AxisMapping::AxisMapping(AxisFeatures features, double strength) : features_(std::move(features)), strength_(strength) {
  const double length = features_.length;
  if (!features_.can_be_graded()) features_.fine = {{0, 0}, {length, length}};
  const double longest = features_.longest_gap();
  pieces_.push_back({0, 0, 1, 1});
  const auto add = [&](Piece piece) {
    piece.from = std::max(piece.from, 0.0);
    if (piece.from >= length) return;
    piece.before = pieces_.back().before + pieces_.back().integral_to(piece.from);
    pieces_.push_back(piece);
  };
  for (const auto& [low, high] : gaps_of(features_)) {
    // The cells grow at one rate from every fine place.
    const double widest = 1 + (strength - 1) * (high - low) / longest;
    add({low, low, (high - low) / 2, widest});
    add({(low + high) / 2, high, (high - low) / 2, widest});
    add({high, high, 1, 1});
  }
}

AxisMapping AxisMapping::with_grading(const AxisFeatures& features, double grading, int cells) {
  if (grading == 1) return {features, 1};
  const auto excess = [&](double strength) { return AxisMapping(features, strength).grading(cells) - grading; };
  // A gap of a few cells cannot hold any grading that is asked for.
  const double strongest = 8 * grading;
  return {features, excess(strongest) > 0 ? bisect(excess, 1, strongest) : strongest};
}

double AxisMapping::grading(int cells) const {
  const auto smooth = through({}, cells);
  return smooth.largest_width() / smooth.smallest_width();
}

double AxisMapping::integral_to(double position) const {
  const auto& piece = std::ranges::upper_bound(pieces_, position, {}, &Piece::from)[-1];
  return piece.before + piece.integral_to(position);
}

double AxisMapping::position_of(double integral) const {
  const auto& piece = std::ranges::upper_bound(pieces_, integral, {}, &Piece::before)[-1];
  return piece.position_of(integral - piece.before);
}

/// Each edge takes the nearest face that is free.
std::vector<AxisMapping::Edge> AxisMapping::faces_of_edges(int cells) const {
  auto positions = features_.edges;
  std::ranges::sort(positions);
  std::vector<Edge> edges;
  double last = 0;
  for (const double position : positions) {
    if (position <= 0 || position >= features_.length) continue;
    const double index = cells * integral_to(position) / span();
    const int face = std::max(static_cast<int>(std::lround(index)), edges.empty() ? 1 : edges.back().face + 1);
    if (index - last < closest_edges || cells - index < closest_edges || face >= cells || face > index + 1) continue;
    edges.push_back({face, position});
    last = index;
  }
  return edges;
}

GridAxis AxisMapping::through(const std::vector<Edge>& edges, int cells) const {
  const double length = features_.length;
  auto ends = edges;
  ends.push_back({cells, length});
  std::vector<double> nodes;
  Edge begin{0, 0};
  for (const auto& end : ends) {
    for (int i = begin.face; i < end.face; ++i) {
      const double share = (i + 0.5 - begin.face) / (end.face - begin.face);
      nodes.push_back(position_of(std::lerp(integral_to(begin.position), integral_to(end.position), share)));
    }
    begin = end;
  }

  // A face lies halfway between two nodes, so both move by what it misses. Two edges may share a node.
  if (!features_.periodic) ends.pop_back();
  double largest = length;
  for (int round = 0; round < 10000 && largest > 1e-15 * length; ++round) {
    largest = 0;
    for (const auto& [face, position] : ends) {
      double& after = nodes[face % cells];
      const double missed = position - (nodes[face - 1] + after + (face == cells ? length : 0)) / 2;
      nodes[face - 1] += missed;
      after += missed;
      largest = std::max(largest, std::abs(missed));
    }
  }
  if (edges.empty()) return GridAxis::through(std::move(nodes), length, features_.periodic);

  // Edges that are a cell or two apart can make the links zigzag. The one nearest to the worst place then lets go.
  const auto link = [&](int i) {
    return i == 0 ? 2 * nodes.front() : i == cells ? 2 * (length - nodes.back()) : nodes[i] - nodes[i - 1];
  };
  const auto jump = [&](int i) {
    return link(i) > 0 && link(i + 1) > 0 ? std::abs(std::log(link(i + 1) / link(i))) : HUGE_VAL;
  };
  int worst = 0;
  for (int i = 1; i < cells; ++i) worst = jump(i) > jump(worst) ? i : worst;
  if (jump(worst) <= std::log(largest_jump_in_links))
    return GridAxis::through(std::move(nodes), length, features_.periodic);
  auto fewer = edges;
  fewer.erase(std::ranges::min_element(fewer, {}, [&](const Edge& edge) { return std::abs(edge.face - worst - 0.5); }));
  return through(fewer, cells);
}

GridAxis AxisMapping::axis(int cells) const {
  const auto edges = faces_of_edges(cells);
  auto equal = GridAxis::uniform(cells, features_.length / cells, features_.length, features_.periodic);
  const auto is_on_face = [&](const Edge& edge) { return equal.face_at(edge.position) == edge.face; };
  return strength_ == 1 && std::ranges::all_of(edges, is_on_face) ? equal : through(edges, cells);
}

}  // namespace thermolb
