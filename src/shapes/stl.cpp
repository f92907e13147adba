#include "shapes/stl.hpp"

#include "base/errors.hpp"

#ifdef THERMOLB_ASSIMP
#include <assimp/scene.h>

#include <algorithm>
#include <assimp/Importer.hpp>
#include <cstring>
#include <span>

#include "base/text.hpp"

namespace thermolb {
namespace {

/// A binary file says how long it is. Of text, Assimp knows only ASCII in lower case.
std::string plain_stl(const std::string& bytes) {
  constexpr std::size_t header = 84, facet = 50;
  std::uint32_t facets = 0;
  if (bytes.size() >= header) std::memcpy(&facets, &bytes[header - sizeof(facets)], sizeof(facets));
  if (bytes.size() == header + facet * facets) return bytes;
  auto text = lower_case(bytes);
  std::erase_if(text, [](unsigned char c) { return c > 127 || c == 0; });
  return text;
}

}  // namespace

std::vector<TriangleSurface::Triangle> read_stl(const std::string& contents, const std::string& file,
                                                const std::string& subject) {
  const auto bytes = plain_stl(contents);
  Assimp::Importer importer;
  const aiScene* scene = importer.ReadFileFromMemory(bytes.data(), bytes.size(), 0, "stl");
  std::vector<TriangleSurface::Triangle> triangles;
  for (unsigned part = 0; scene != nullptr && part < scene->mNumMeshes; ++part) {
    const aiMesh& mesh = *scene->mMeshes[part];
    for (const auto& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
      if (face.mNumIndices != 3) continue;
      triangles.push_back(per_axis([&](int i) {
        const auto& corner = mesh.mVertices[face.mIndices[i]];
        if (!std::isfinite(corner.x + corner.y + corner.z))
          refuse("{}: a corner in {} is no finite number. Export the mesh again.", subject, file);
        return Vector{corner.x, corner.y, corner.z};
      }));
    }
  }
  if (triangles.empty())
    refuse("{}: {} is no STL file, is cut short, or holds no triangles. Export the mesh again as STL.", subject, file);
  return triangles;
}

}  // namespace thermolb
#else
namespace thermolb {

std::vector<TriangleSurface::Triangle> read_stl(const std::string& /*contents*/, const std::string& /*file*/,
                                                const std::string& subject) {
  refuse("{}: this build cannot read meshes. Install the Assimp library, as tools/setup.sh does, and build again.",
         subject);
}

}  // namespace thermolb
#endif
