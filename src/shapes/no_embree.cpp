#include "base/errors.hpp"
#include "shapes/ray_scene.hpp"

namespace thermolb {

std::unique_ptr<RayScene> make_ray_scene(const std::vector<Quad>& /*quads*/) { fail("this build has no Embree"); }

std::string ray_library() { return ""; }

}  // namespace thermolb
