// The shape of a node's cell, in lattice units. The unit of length is the grid's shortest link.
//
// The physics is written once for both kinds of cell. On equal cells each length is the type One, so the compiler is
// left with no multiplication by it.
#pragma once

#include "base/axes.hpp"
#include "kernels/common/real.hpp"

namespace thermolb::kernels {

struct One {
  THERMOLB_INLINE friend One operator*(One /*a*/, One /*b*/) { return {}; }
  template <class Real>
  THERMOLB_INLINE friend Real operator*(One /*a*/, const Real& b) {
    return b;
  }
  template <class Real>
  THERMOLB_INLINE friend Real fused(One /*a*/, const Real& b, const Real& c) {
    return b + c;
  }
};

/// A node's links and its cell along one axis. A collision reads the first four values, and a gather the last three.
/// Its alignment lets a card read four at once.
template <class Real>
struct alignas(alignof(Real) > 16 ? alignof(Real) : 16) AxisMetric {
  Real inverse_link[2];  // 1 / h+, 1 / h-
  Real width;            // w = (h+ + h-) / 2
  Real link_product;     // k = h+ h-
  Real link[2];          // h+, h-
  Real inverse_width;

  static constexpr int count = 7;

  THERMOLB_INLINE static AxisMetric between(double forward, double backward) {
    const auto real = [](double value) { return static_cast<Real>(value); };
    return {{real(1 / forward), real(1 / backward)},
            real((forward + backward) / 2),
            real(forward * backward),
            {real(forward), real(backward)},
            real(2 / (forward + backward))};
  }

  /// From lines that each hold one of the values for a row of nodes.
  THERMOLB_INLINE static AxisMetric load(const ScalarOf<Real>* node, int pitch) {
    const auto value = [&](int i) { return RealTraits<Real>::load(node + i * pitch); };
    return {{value(0), value(1)}, value(2), value(3), {value(4), value(5)}, value(6)};
  }
  void store(Real* node, int pitch) const {
    const Real values[count]{inverse_link[0], inverse_link[1], width, link_product, link[0], link[1], inverse_width};
    for (int i = 0; i < count; ++i) node[i * pitch] = values[i];
  }

  /// The same in each lane of a vector.
  template <class Vector>
  THERMOLB_INLINE AxisMetric<Vector> spread() const {
    return {{inverse_link[0], inverse_link[1]}, width, link_product, {link[0], link[1]}, inverse_width};
  }

  /// Of the mirror image of the node.
  THERMOLB_INLINE AxisMetric mirrored() const {
    return {{inverse_link[1], inverse_link[0]}, width, link_product, {link[1], link[0]}, inverse_width};
  }
};

/// `way` is 1 for the link to the next node along the axis, and -1 for that to the one before.
template <int Axes, class Real>
struct GradedCell {
  Vec<Axes, AxisMetric<Real>> along;

  THERMOLB_INLINE Real link(int axis, int way) const {
    return chosen(way > 0, along[axis].link[0], along[axis].link[1]);
  }
  THERMOLB_INLINE Real inverse_link(int axis, int way) const {
    return chosen(way > 0, along[axis].inverse_link[0], along[axis].inverse_link[1]);
  }
  THERMOLB_INLINE Real link_product(int axis) const { return along[axis].link_product; }
  THERMOLB_INLINE Real inverse_link_product(int axis) const { return inverse_link(axis, 1) * inverse_link(axis, -1); }

  /// V_ab: the product of the widths along all axes but these two.
  THERMOLB_INLINE auto depth(int a, int b) const {
    if constexpr (Axes == 2)
      return One{};
    else
      return along[3 - a - b].width;
  }
  /// A_a
  THERMOLB_INLINE Real face_area(int axis) const {
    const int other = axis == 0 ? 1 : 0;
    return depth(axis, other) * along[other].width;
  }
  THERMOLB_INLINE Real volume() const { return face_area(0) * along[0].width; }
  THERMOLB_INLINE Real inverse_volume() const {
    Real product = along[Axes - 1].inverse_width;
    THERMOLB_EACH (a, Axes - 1) product = product * along[Axes - 2 - a].inverse_width;
    return product;
  }
};

struct EqualCell {
  THERMOLB_INLINE static One link(int /*axis*/, int /*way*/) { return {}; }
  THERMOLB_INLINE static One inverse_link(int /*axis*/, int /*way*/) { return {}; }
  THERMOLB_INLINE static One link_product(int /*axis*/) { return {}; }
  THERMOLB_INLINE static One inverse_link_product(int /*axis*/) { return {}; }
  THERMOLB_INLINE static One depth(int /*a*/, int /*b*/) { return {}; }
  THERMOLB_INLINE static One face_area(int /*axis*/) { return {}; }
  THERMOLB_INLINE static One volume() { return {}; }
  THERMOLB_INLINE static One inverse_volume() { return {}; }
};

/// The cells of a slab, by its own indices. They reach `rim` nodes beyond it. Past a wall, its link repeats.
template <class Scalar>
struct Metric {
  static constexpr int rim = 64;

  const AxisMetric<Scalar>* along[most_axes];  // null for equal cells

  template <int Axes, class Node>
  THERMOLB_INLINE GradedCell<Axes, Scalar> cell(const Node& node) const {
    if (along[0] != nullptr) return graded_cell<Axes>(node);
    GradedCell<Axes, Scalar> found;
    THERMOLB_EACH (a, Axes) found.along[a] = AxisMetric<Scalar>::between(1, 1);
    return found;
  }

  template <int Axes, class Node>
  THERMOLB_INLINE GradedCell<Axes, Scalar> graded_cell(const Node& node) const {
    GradedCell<Axes, Scalar> found;
    THERMOLB_EACH (a, Axes) found.along[a] = along[a][node[a]];
    return found;
  }
};

}  // namespace thermolb::kernels
