#if THERMOLB_EMBREE >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <numeric>

#include "base/errors.hpp"
#include "shapes/ray_scene.hpp"

namespace thermolb {
namespace {

class EmbreeScene final : public RayScene {
 public:
  explicit EmbreeScene(const std::vector<Quad>& quads) {
    check();
    scene_.reset(rtcNewScene(device_.get()));
    const std::unique_ptr<RTCGeometryTy, decltype(&rtcReleaseGeometry)> mesh(
        rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_QUAD), rtcReleaseGeometry);
    auto* coordinate = static_cast<float*>(rtcSetNewGeometryBuffer(
        mesh.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, 3 * sizeof(float), 4 * quads.size()));
    auto* corners = static_cast<unsigned*>(rtcSetNewGeometryBuffer(
        mesh.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT4, 4 * sizeof(unsigned), quads.size()));
    check();
    std::iota(corners, corners + 4 * quads.size(), 0U);
    for (const auto& quad : quads) {
      for (const auto& corner : quad) {
        for (const double part : corner) *coordinate++ = static_cast<float>(part);
      }
    }
    rtcCommitGeometry(mesh.get());
    rtcAttachGeometry(scene_.get(), mesh.get());
    rtcSetSceneFlags(scene_.get(), RTC_SCENE_FLAG_ROBUST);
    rtcCommitScene(scene_.get());
    check();
  }

  std::optional<RayHit> cast(const Vector& from, const Vector& way, double distance) const override {
    RTCRayHit query{};
    auto& [ray, hit] = query;
    ray.org_x = static_cast<float>(from[0]);
    ray.org_y = static_cast<float>(from[1]);
    ray.org_z = static_cast<float>(from[2]);
    ray.dir_x = static_cast<float>(way[0]);
    ray.dir_y = static_cast<float>(way[1]);
    ray.dir_z = static_cast<float>(way[2]);
    ray.tfar = static_cast<float>(distance);
    ray.mask = ~0U;
    hit.geomID = RTC_INVALID_GEOMETRY_ID;
#if THERMOLB_EMBREE >= 4
    rtcIntersect1(scene_.get(), &query);
#else
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    rtcIntersect1(scene_.get(), &context, &query);
#endif
    if (hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
    return RayHit{static_cast<int>(hit.primID), inner(way, {hit.Ng_x, hit.Ng_y, hit.Ng_z}) < 0};
  }

 private:
  void check() const {
    const auto error = rtcGetDeviceError(device_.get());
    if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
    if (error != RTC_ERROR_NONE)
      fail("Embree cannot cast the rays of the radiation: its error {}", static_cast<int>(error));
  }

  // With one thread, it starts no pool that would outlive it.
  std::unique_ptr<RTCDeviceTy, decltype(&rtcReleaseDevice)> device_{rtcNewDevice("threads=1"), rtcReleaseDevice};
  std::unique_ptr<RTCSceneTy, decltype(&rtcReleaseScene)> scene_{nullptr, rtcReleaseScene};
};

}  // namespace

std::unique_ptr<RayScene> make_ray_scene(const std::vector<Quad>& quads) {
  return std::make_unique<EmbreeScene>(quads);
}

std::string ray_library() { return "Embree " RTC_VERSION_STRING; }

}  // namespace thermolb
