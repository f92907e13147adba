#include "case/obstacle.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/text_file.hpp"
#include "shapes/box.hpp"
#include "shapes/mask_shape.hpp"
#include "shapes/mesh_shape.hpp"
#include "shapes/round_shape.hpp"
#include "shapes/stl.hpp"

namespace thermolb {
namespace {

void refuse_foreign_keys(const Settings& settings, const std::string& table, const std::string& shape) {
  using Shapes = std::vector<std::string>;
  const Shapes boxes{"rectangle", "box"};
  const Shapes round{"circle", "sphere", "cylinder"};
  for (const auto& [word, owners] : {std::pair{"from", boxes},
                                     {"to", boxes},
                                     {"center", round},
                                     {"radius", round},
                                     {"axis", Shapes{"cylinder"}},
                                     {"length", Shapes{"cylinder"}},
                                     {"angular_velocity", round},
                                     {"file", Shapes{"mask", "mesh"}},
                                     {"scale", Shapes{"mesh"}},
                                     {"offset", Shapes{"mesh"}}}) {
    const auto path = table + "." + word;
    if (std::ranges::count(owners, shape) == 0 && settings.has(path)) {
      refuse("{}: a {} has no '{}'. Take it out, or make the shape a {}.", settings.origin(path), shape, word,
             joined(owners, " or a "));
    }
  }
}

}  // namespace

std::shared_ptr<const Shape> read_shape(const Settings& settings, const std::string& table, const Domain& domain) {
  const auto shape = settings.text(table + ".shape");
  refuse_foreign_keys(settings, table, shape);
  const bool is_flat = shape == "rectangle" || shape == "circle" || shape == "mask";
  if (!is_flat) domain.require_depth(settings, table + ".shape", "a " + shape);

  const auto point = [&](const char* word, double z) {
    const auto key = table + "." + word;
    const auto at = domain.vector(settings, key, z);
    if (is_flat && settings.value(key).items.size() == 3) {
      refuse("{}: a {} extends through the depth, so its '{}' has no z. Take that out, or make the shape a {}.",
             settings.origin(key), shape, word, shape == "circle" ? "sphere or a cylinder" : "box");
    }
    return at;
  };
  const bool inverted = settings.flag(table + ".invert");
  if (shape == "rectangle" || shape == "box")
    return std::make_shared<Box>(Bounds{point("from", -HUGE_VAL), point("to", HUGE_VAL)}, inverted);
  if (shape == "mask" || shape == "mesh") {
    const auto file = settings.file_path(table + ".file");
    const auto origin = settings.origin(table + ".file");
    if (shape == "mask") return std::make_shared<MaskShape>(Mask(file, origin), domain.extent, inverted);
    const auto subject = origin + ": " + file.string();
    const auto triangles = read_stl(read_named_file(file, largest_mesh_file, origin), subject);
    return std::make_shared<MeshShape>(
        TriangleSurface(triangles, settings.number(table + ".scale"), point("offset", 0), subject,
                        settings.defaults() == Defaults::present ? TriangleSurface::Shells::united
                                                                 : TriangleSurface::Shells::by_parity),
        inverted);
  }
  const auto centre = point("center", domain.extent[2] / 2);
  const double radius = settings.number(table + ".radius");
  if (shape == "sphere") return std::make_shared<RoundShape>(RoundShape::sphere(centre, radius, inverted));
  return std::make_shared<RoundShape>(RoundShape::cylinder(centre, radius, axis_named(settings.text(table + ".axis")),
                                                           settings.given(table + ".length").value_or(HUGE_VAL),
                                                           inverted));
}

}  // namespace thermolb
