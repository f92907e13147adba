#include "shapes/mesh_shape.hpp"

namespace thermolb {
namespace {

/// A mesh as one cell sees it whose centre is not solid. Steps are in cells from that one.
class MeshAround {
 public:
  /// `image` is the centre's periodic image that is nearest to the mesh.
  MeshAround(const TriangleSurface& surface, bool inverted, const Vector& centre, const Vector& image,
             const RectilinearGrid& grid)
      : surface_(surface),
        inverted_(inverted),
        image_(image),
        grid_(grid),
        cell_(per_axis([&](int axis) { return grid[axis].cell_of(centre[axis]); })) {}

  /// Whether it must be solid, or a part that is thinner than a cell would vanish.
  bool holds_thin_part() const {
    if (!is_entered({})) return false;
    bool is_between_nodes = false;
    for (int axis = 0; axis < most_axes; ++axis) {
      for (const int way : {1, -1}) {
        const auto share = plate_toward(axis, way);
        const int next = cell_[axis] + way;
        const bool is_last = !grid_[axis].is_periodic() && (next < 0 || next >= grid_[axis].cells());
        // A plate goes to the nearer cell. One that is halfway must go to just one.
        if (share && (is_last || *share < 0.5 + 1e-6 * way)) return true;
        is_between_nodes = is_between_nodes || share;
      }
    }
    return !is_between_nodes && holds_rod();
  }

 private:
  Vector place(const Vector& steps) const {
    return per_axis(
        [&](int axis) { return image_[axis] + steps[axis] * grid_[axis].link(cell_[axis], steps[axis] > 0 ? 1 : -1); });
  }
  bool is_solid(const Vector& steps) const { return surface_.contains(place(steps)) != inverted_; }

  /// Where the link to a neighbour passes through a plate, as a share of its length. A link that only grazes a body
  /// meets sides that do not face apart.
  std::optional<double> plate_toward(int axis, int way) const {
    Vector step{};
    step[axis] = way;
    const auto near = surface_.crossing(image_, place(step));
    if (!near || is_solid(step)) return std::nullopt;
    const auto far = surface_.crossing(place(step), image_);
    if (!far || inner(near->normal, far->normal) > -0.5 || near->fraction + far->fraction > 1 - 1e-9)
      return std::nullopt;
    return (near->fraction + 1 - far->fraction) / 2;
  }

  bool is_entered(const Vector& steps) const {
    const auto corner = [&](double way) { return place(per_axis([&](int axis) { return steps[axis] + way; })); };
    return surface_.enters(corner(-0.499), corner(0.499));
  }

  bool has_solid_within(int cells, const Vector& steps) const {
    bool found = false;
    for_each_index({2 * cells + 1, 2 * cells + 1, 2 * cells + 1}, [&](const Index& at) {
      found = found || is_solid(per_axis([&](int axis) { return steps[axis] + at[axis] - cells; }));
    });
    return found;
  }

  /// A rod may miss every link. It shows as a surface far from any solid cell, which the tip of a body is not. The
  /// cells that lead from there to its body belong to it.
  bool holds_rod() const {
    for (int face = 0; face < 2 * most_axes; ++face) {
      Vector steps{};
      for (int cells = 0; cells <= 2 && is_entered(steps); ++cells) {
        if ((cells > 0 || face == 0) && !has_solid_within(1, steps) && !has_solid_within(2, steps)) return true;
        steps[face / 2] += face % 2 == 0 ? 1 : -1;
      }
    }
    return false;
  }

  const TriangleSurface& surface_;
  bool inverted_;
  Vector image_;
  const RectilinearGrid& grid_;
  Index cell_;
};

}  // namespace

Cover MeshShape::cover(const Vector& centre, const RectilinearGrid& grid) const {
  if (holds(centre, grid)) return Cover::whole;
  if (surface_.rule() == TriangleSurface::Shells::by_parity) return Cover::none;
  return MeshAround(surface_, is_inverted(), centre, nearest_image(centre, grid), grid).holds_thin_part()
             ? Cover::widened
             : Cover::none;
}

/// A mesh that is longer than a period counts once.
std::vector<SurfaceElement> MeshShape::elements(const RectilinearGrid& grid) const {
  const auto centre = middle(grid);
  const auto corner = [&](double share) {
    return per_axis([&](int axis) {
      const double length = grid[axis].length();
      return grid[axis].is_periodic() ? centre[axis] + (share - 0.5) * length : share * length;
    });
  };
  constexpr int samples = 50000;  // which find a hidden part to 0.2 % of the whole
  return surface_.elements(samples, {corner(0), corner(1)});
}

}  // namespace thermolb
