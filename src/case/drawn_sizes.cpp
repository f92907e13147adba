#include "case/drawn_sizes.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>

#include "base/errors.hpp"
#include "case/drawn_surroundings.hpp"
#include "shapes/mesh_shape.hpp"

namespace thermolb {
namespace {

constexpr int none = Problem::no_surface;

/// An integral over a surface or a solid.
struct Total {
  double drawn = 0, built = 0;

  /// Where the cells follow the drawing, it is exactly 1.
  double factor() const { return drawn > 0 && built > 0 && std::abs(drawn / built - 1) > 1e-6 ? drawn / built : 1; }
};

bool is_box(const Surface& surface) {
  return std::ranges::all_of(std::array{0, 1, 2},
                             [&](int axis) { return surface.shape()->has_flat_sides_across(axis); });
}

/// The size of a condition at a point, whatever the time.
double strength(const Formula& formula, const Vector& at) {
  if (!formula.varies_in_space()) return 1;
  if (!formula.factors().empty()) return std::abs(formula.factors()[0](at));
  return std::abs(formula(at)) + (formula.varies_in_time() ? std::abs(formula(at, 0.37)) : 0);
}

/// Each of its cells must be looked at, and on so many the totals are right anyway. Not so those of a mesh, whose fins
/// may still be thinner than a cell.
bool has_very_many_cells(const Problem& problem, const Surface& solid) {
  double cells = 1;
  for (int axis = 0; axis < problem.domain.axes; ++axis) {
    const auto& along = problem.domain.grid[axis];
    cells *= along.cell_of(solid.bounds.to[axis]) - along.cell_of(solid.bounds.from[axis]) + 1;
  }
  return solid.is_obstacle() && !is_box(solid) &&
         cells > (dynamic_cast<const MeshShape*>(solid.shape()) != nullptr ? 1e9 : 2e7);
}

/// The region around a surface, cut into pieces. The cuts follow all flat sides, drawn or built, so boxes are exact.
class Pieces {
 public:
  Pieces(const Problem& problem, int index, bool has_pattern)
      : problem_(problem),
        index_(index),
        surface_(problem.surfaces[index]),
        drawn_(problem, index),
        cuts_(per_axis([&](int axis) { return cuts_along(axis, has_pattern); })),
        counts_(per_axis([&](int axis) { return static_cast<int>(cuts_[axis].size()) - 1; })),
        cells_(per_axis([&](int axis) { return cells_along(axis); })) {
    owners_.reserve(volume(counts_));
    for_each_index(counts_, [&](const Index& piece) {
      const auto at = middle(piece);
      owners_.push_back({owner_at(at, drawn_.obstacle_at(at)), built_owner(piece)});
    });
    if (!surface_.is_obstacle() || is_box(surface_)) return;
    constexpr double all_samples = 1e6;
    double rim = 0;
    for_each_index(counts_, [&](const Index& piece) { rim += is_on_rim(piece) ? 1 : 0; });
    rim_samples_ = static_cast<int>(std::clamp(all_samples / rim, 1.0, 256.0));
  }

  /// Over an obstacle's volume, or over the open area of a wall or a patch.
  Total within(const Formula& formula = {}) const {
    Total total;
    for_each_index(counts_, [&](const Index& piece) {
      const double drawn = drawn_share(piece);
      const bool is_built = owners_[flat(piece, counts_)].built == index_;
      if (drawn == 0 && !is_built) return;
      const double part = size(piece, surface_.side() ? surface_.normal() : -1) * strength_at(formula, piece);
      total = {total.drawn + drawn * part, total.built + (is_built ? part : 0)};
    });
    return total;
  }

  /// Over an obstacle's faces toward the fluid.
  Total wetted() const { return {sum(Form::drawn, Faces::wetted, {}), sum(Form::built, Faces::wetted, {})}; }

  /// Over the faces through which an obstacle's flux passes. A mesh's drawn total is that of its triangles.
  Total given_off(const Formula& flux) const {
    const auto elements = drawn_.open_elements();
    double drawn = elements.empty() ? sum(Form::drawn, Faces::passing_heat, flux) : 0;
    for (const auto& element : elements) drawn += element.area * strength(flux, element.middle);
    return {drawn, sum(Form::built, Faces::passing_heat, flux)};
  }

  /// As those of DrawnSurroundings, for a shape that has none of its own.
  std::vector<SurfaceElement> open_elements() const {
    std::vector<SurfaceElement> elements;
    for_each_face(Form::drawn, Faces::passing_heat, [&](const Face& face) { elements.push_back(face.element); });
    return elements;
  }

 private:
  enum class Form { drawn, built };
  enum class Faces { passing_heat, wetted };

  struct Owners {
    std::int16_t drawn, built;

    int as(Form form) const { return form == Form::drawn ? drawn : built; }
  };

  struct Adjacent {
    Owners owners;
    Vector middle, node;  // of the piece and of its cell
  };

  /// Between a piece of the obstacle and an open one.
  struct Face {
    Vector on_surface;  // where a link takes the flux
    SurfaceElement element;
  };

  double sum(Form form, Faces faces, const Formula& formula) const {
    double total = 0;
    for_each_face(form, faces,
                  [&](const Face& face) { total += face.element.area * strength(formula, face.on_surface); });
    return total;
  }

  void for_each_face(Form form, Faces faces, const std::function<void(const Face&)>& use) const {
    const auto& grid = problem_.domain.grid;
    const auto is_open = [&](int other) {
      return faces == Faces::wetted ? other == none : drawn_.takes_its_heat(other);
    };
    for_each_index(counts_, [&](const Index& piece) {
      if (owners_[flat(piece, counts_)].as(form) != index_) return;
      for (int face = 0; face < 2 * problem_.domain.axes; ++face) {
        const int axis = face / 2;
        const int way = face % 2 == 0 ? 1 : -1;
        const auto next = adjacent(piece, axis, way);
        if (!next || !is_open(next->owners.as(form))) continue;
        const auto outside = form == Form::drawn ? next->middle : next->node;
        const auto inside = form == Form::drawn ? middle(piece) : grid.position(cell_of(piece));
        const Crossing of_face{0.5, per_axis([&](int a) { return a == axis ? 1.0 * way : 0; })};
        const auto crossing = surface_.shape()->crossing(outside, inside, grid).value_or(of_face);
        auto on_surface = middle(piece);
        on_surface[axis] = cuts_[axis][piece[axis] + (way > 0 ? 1 : 0)];
        if (surface_.is_curved())
          on_surface = per_axis([&](int a) { return std::lerp(outside[a], inside[a], crossing.fraction); });
        use({on_surface, {outside, crossing.normal, crossing.area_weight(axis) * size(piece, axis)}});
      }
    });
  }

  /// Of a piece within an obstacle. There is none beyond a wall.
  std::optional<Adjacent> adjacent(const Index& piece, int axis, int way) const {
    const auto& grid = problem_.domain.grid;
    const auto of_piece = [&](const Index& next) {
      return Adjacent{owners_[flat(next, counts_)], middle(next), grid.position(cell_of(next))};
    };
    auto next = piece;
    next[axis] += way;
    if (next[axis] >= 0 && next[axis] < counts_[axis]) return of_piece(next);
    if (!grid[axis].is_periodic()) return std::nullopt;

    const double period = grid[axis].length();
    next[axis] -= way * counts_[axis];
    auto beyond = of_piece(next);
    if (cuts_[axis].back() - cuts_[axis].front() < (1 - 1e-9) * period) {  // no piece lies there
      auto cell = cell_of(piece);
      cell[axis] = way > 0 ? 0 : grid[axis].cells() - 1;
      beyond.node = grid.position(cell);
      beyond.middle[axis] = period * (way > 0 ? 1e-6 : 1 - 1e-6);
      beyond.owners = {static_cast<std::int16_t>(drawn_.obstacle_at(beyond.middle)),
                       static_cast<std::int16_t>(problem_.obstacle_at(beyond.node))};
    }
    beyond.middle[axis] += way * period;
    beyond.node[axis] += way * period;
    return beyond;
  }

  /// Whether the drawn surface may pass through it. A part that is thinner than a piece shows only in the cells.
  bool is_on_rim(const Index& piece) const {
    const auto own = owners_[flat(piece, counts_)];
    bool is_on = (own.drawn == index_) != (own.built == index_);
    for (int face = 0; face < 2 * problem_.domain.axes; ++face) {
      auto next = piece;
      next[face / 2] = std::clamp(next[face / 2] + (face % 2 == 0 ? 1 : -1), 0, counts_[face / 2] - 1);
      const auto other = owners_[flat(next, counts_)];
      is_on =
          is_on || (own.drawn == index_) != (other.drawn == index_) || (other.built == index_ && other.drawn != index_);
    }
    return is_on;
  }

  /// On the rim, from points of a Kronecker sequence. It goes on from piece to piece, so that their errors cancel.
  double drawn_share(const Index& piece) const {
    const auto place = flat(piece, counts_);
    if (rim_samples_ == 0 || !is_on_rim(piece)) return owners_[place].drawn == index_ ? 1 : 0;
    constexpr Vector strides{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    int inside = 0;
    for (int i = 0; i < rim_samples_; ++i) {
      const auto at = per_axis([&](int axis) {
        const double share = std::fmod(0.5 + strides[axis] * static_cast<double>(place * rim_samples_ + i), 1);
        return axis < problem_.domain.axes ? std::lerp(cuts_[axis][piece[axis]], cuts_[axis][piece[axis] + 1], share)
                                           : 0;
      });
      inside += drawn_.obstacle_at(at) == index_ ? 1 : 0;
    }
    return 1.0 * inside / rim_samples_;
  }

  std::vector<double> cuts_along(int axis, bool has_pattern) const {
    const auto& domain = problem_.domain;
    if (axis >= domain.axes) return {-0.5, 0.5};
    const auto& along = domain.grid[axis];
    const auto cell_at = [&](double position) { return std::clamp(along.cell_of(position), 0, along.cells() - 1); };
    const double from = surface_.bounds.from[axis];
    if (surface_.side() && axis == surface_.normal())
      return {from, from + (from > 0 ? -1e-3 : 1e-3) * along.width(cell_at(from))};  // just before the wall

    const int first = std::max(cell_at(from) - 1, 0);
    const int last = std::min(cell_at(surface_.bounds.to[axis]) + 1, along.cells() - 1);
    const double low = along.lower_face(first);
    const double high = along.upper_face(last);
    std::vector cuts{low, high};
    for (const int index : drawn_.near()) {
      const auto& other = problem_.surfaces[index];
      if (other.is_obstacle() && !is_box(other)) has_pattern = true;
      const auto& box = other.is_obstacle() ? other.shape()->drawn() : other.bounds;
      for (double edge : {box.from[axis], box.to[axis]}) {
        if (!std::isfinite(edge)) continue;
        if (along.is_periodic()) edge -= along.length() * std::floor(edge / along.length());
        cuts.insert(cuts.end(), {edge, along.lower_face(cell_at(edge)), along.upper_face(cell_at(edge))});
      }
    }
    if (has_pattern) {
      const int most = domain.axes == 2 || surface_.side() ? 512 : 48;
      const int cells = last + 1 - first;
      const int parts = std::max(1, most / cells);
      for (int i = 0; i < cells * parts; ++i)
        cuts.push_back(std::lerp(along.lower_face(first + i / parts), along.upper_face(first + i / parts),
                                 1.0 * (i % parts) / parts));
    }
    std::erase_if(cuts, [&](double cut) { return cut < low || cut > high; });
    std::ranges::sort(cuts);
    const auto is_same = [&](double a, double b) { return b - a < 1e-7 * (high - low); };
    cuts.erase(std::unique(cuts.begin(), cuts.end(), is_same), cuts.end());
    return cuts;
  }

  /// A piece before it may lie in the same cell.
  std::int16_t built_owner(const Index& piece) const {
    const auto cell = cell_of(piece);
    for (int axis = 0; axis < most_axes; ++axis) {
      auto before = piece;
      if (--before[axis] >= 0 && cells_[axis][before[axis]] == cell[axis]) return owners_[flat(before, counts_)].built;
    }
    const auto centre = problem_.domain.grid.position(cell);
    return owner_at(centre, problem_.obstacle_at(centre));
  }

  /// An obstacle hides a wall, but a conductor takes its heat.
  std::int16_t owner_at(const Vector& point, int obstacle) const {
    const auto side = surface_.side();
    const bool is_hidden = obstacle != none && (surface_.is_inlet() || !problem_.surfaces[obstacle].conductor());
    return static_cast<std::int16_t>(!side || is_hidden ? obstacle : problem_.wall_at(*side, point));
  }

  std::vector<int> cells_along(int axis) const {
    const auto& along = problem_.domain.grid[axis];
    std::vector<int> cells(counts_[axis]);
    for (int i = 0; i < counts_[axis] && axis < problem_.domain.axes; ++i)
      cells[i] = std::min(along.cell_of((cuts_[axis][i] + cuts_[axis][i + 1]) / 2), along.cells() - 1);
    return cells;
  }
  Index cell_of(const Index& piece) const {
    return per_axis([&](int axis) { return cells_[axis][piece[axis]]; });
  }
  Vector middle(const Index& piece) const {
    return per_axis([&](int axis) { return (cuts_[axis][piece[axis]] + cuts_[axis][piece[axis] + 1]) / 2; });
  }
  /// Its volume, or its area across an axis.
  double size(const Index& piece, int normal) const {
    double product = 1;
    for (int axis = 0; axis < most_axes; ++axis)
      product *= axis == normal ? 1 : cuts_[axis][piece[axis] + 1] - cuts_[axis][piece[axis]];
    return product;
  }
  double strength_at(const Formula& formula, const Index& piece) const {
    const auto at = middle(piece);
    return strength(formula, per_axis([&](int axis) {
                      return std::clamp(at[axis], surface_.bounds.from[axis], surface_.bounds.to[axis]);
                    }));
  }

  const Problem& problem_;
  int index_;
  const Surface& surface_;
  DrawnSurroundings drawn_;
  PerAxis<std::vector<double>> cuts_;
  Index counts_;
  PerAxis<std::vector<int>> cells_;  // that the pieces lie in
  std::vector<Owners> owners_;
  int rim_samples_ = 0;  // none where the cuts follow the shape
};

void spread(Formula& formula, double size) {
  formula = formula.is_constant() ? Formula(formula({}) / size) : Formula::product(Formula(1 / size), formula);
}

void spread(Condition& total, double size) {
  spread(total.formula, size);
  total.range = {total.range.low / size, total.range.high / size};
  total.mean /= size;
}

void spread_totals(const Settings& settings, Surface& surface, double size) {
  for (const char* word : {".power", ".flow_rate"}) {
    if (settings.has(surface.key + word) && size == 0)
      refuse("{0}: {1} is hidden, or outside the domain, so its {2} has nowhere to go. {3}",
             settings.origin(surface.key + word), surface.key, word + 1,
             settings.has(surface.key + ".file") ? "Check its scale and its offset." : "Move it.");
  }
  if (auto* inlet = std::get_if<Inlet>(&surface.flow); inlet != nullptr && settings.has(surface.key + ".flow_rate")) {
    const double inward = surface.side() == near_side(surface.normal()) ? size : -size;
    spread(inlet->velocity.parts[surface.normal()], inward);
    inlet->velocity.extreme[surface.normal()] /= inward;
  }
  if (!settings.has(surface.key + ".power")) return;
  if (auto* solid = std::get_if<Conjugate>(&surface.thermal); solid != nullptr && solid->source)
    spread(*solid->source, size);
  if (auto* loss = std::get_if<HeatLoss>(&surface.thermal); loss != nullptr && loss->flux) spread(*loss->flux, size);
  if (auto* given = std::get_if<HeatFlux>(&surface.thermal)) spread(given->flux, size);
}

}  // namespace

double heated_area(const Problem& problem, int obstacle) {
  const auto& solid = problem.surfaces[obstacle];
  const DrawnSurroundings surroundings(problem, obstacle);
  auto elements = surroundings.open_elements();
  if (elements.empty() && (is_box(solid) || solid.is_curved()) && !has_very_many_cells(problem, solid))
    elements = Pieces(problem, obstacle, false).open_elements();
  return surroundings.area_open_to_cells(elements);
}

void keep_totals(const Settings& settings, Problem& problem) {
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    auto& surface = problem.surfaces[i];
    const auto* inlet = std::get_if<Inlet>(&surface.flow);
    const bool has_flux = surface.has_heat_flux() && (surface.side() || is_box(surface) || surface.is_curved());
    const bool holds_heat = surface.conductor() && (surface.has_source() || surface.conductor()->heat_capacity);
    const bool loses_heat = std::holds_alternative<HeatLoss>(surface.thermal);
    const bool radiates =
        surface.emissivity() > 0 && (surface.is_patch() || (surface.is_obstacle() && is_box(surface)));
    if (!has_flux && inlet == nullptr && !holds_heat && !loses_heat && !radiates) continue;
    if (!settings.has(surface.key + ".power") && has_very_many_cells(problem, surface)) continue;
    const auto flux = has_flux ? surface.heat_flux()->formula : Formula();
    const auto source = surface.has_source() ? surface.heat_source()->formula : Formula();
    const auto flow = inlet != nullptr ? inlet->velocity.parts[surface.normal()] : Formula();
    const Pieces pieces(problem, i, flux.varies_in_space() || source.varies_in_space() || flow.varies_in_space());
    const auto size = pieces.within();
    if (holds_heat) surface.kept.volume = size.factor();
    if (loses_heat) surface.kept.area = size.factor();
    if (radiates) surface.kept.radiating = (surface.side() ? size : pieces.wetted()).factor();
    if (surface.has_source()) surface.kept.source = (source.varies_in_space() ? pieces.within(source) : size).factor();
    if (has_flux) surface.kept.flux = (surface.side() ? pieces.within(flux) : pieces.given_off(flux)).factor();
    if (inlet != nullptr) surface.kept.flow = pieces.within(flow).factor();
    spread_totals(settings, surface, size.drawn > 0 ? size.drawn : size.built);
  }
}

}  // namespace thermolb
