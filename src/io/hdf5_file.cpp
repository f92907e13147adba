#include "io/hdf5_file.hpp"

#include <hdf5.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <numeric>
#include <utility>

#include "base/errors.hpp"

namespace thermolb {
namespace {

/// HDF5 is often built without locks, and its dimension scales never have any. Python's threads may each run a case.
std::unique_lock<std::recursive_mutex> lock_library() {
  static std::recursive_mutex library;
  return std::unique_lock(library);
}

hid_t native_type(Hdf5File::Element element) {
  if (element == Hdf5File::Element::byte) return H5T_NATIVE_UCHAR;
  return element == Hdf5File::Element::real32 ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
}

std::size_t row_size(const Hdf5File::Shape& shape) {
  return std::accumulate(shape.begin() + 1, shape.end(), std::size_t{1}, std::multiplies<>());
}

struct Failure {
  std::string description = "unknown error";
  int system_error = 0;  // if a call to the system failed, and not one of HDF5's checks
};

Failure last_failure() {
  Failure failure;
  const auto keep = [](unsigned depth, const H5E_error2_t* error, void* kept) -> herr_t {
    auto& [description, system_error] = *static_cast<Failure*>(kept);
    const std::string text = error->desc;
    if (depth == 0) description = text.substr(0, text.find_first_of(":\n"));
    constexpr std::string_view mark = "errno = ";
    if (const auto at = text.rfind(mark); at != std::string::npos) system_error = std::atoi(&text[at + mark.size()]);
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep, &failure);
  return failure;
}

}  // namespace

class Hdf5File::Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  operator hid_t() const { return id_; }
  hid_t release() { return std::exchange(id_, -1); }

 private:
  hid_t id_;
};

std::int64_t Hdf5File::checked(std::int64_t status) const {
  const int error = std::exchange(errno, 0);
  if (status >= 0) return status;
  if (mode_ != Mode::read && error != 0) fail_to_write(path_, error);
  const auto [description, system_error] = last_failure();
  if (mode_ == Mode::read && system_error != 0) {  // it says nothing of the file's contents, so it is no damage
    refuse("cannot read {}: {}. Check the file, its permissions and its disk, and try again.", path_.string(),
           std::strerror(system_error));
  }
  fail("cannot {} {}: {}", mode_ == Mode::read ? "read" : "write", path_.string(), description);
}

Hdf5File::Hdf5File(fs::path path, Mode mode) : path_(std::move(path)), mode_(mode) {
  const auto lock = lock_library();
  H5dont_atexit();  // after a failed write, the library's own clean-up crashes
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(checked(H5Pcreate(H5P_FILE_ACCESS)));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  // Some file systems have no locks. None is needed: a file gets its name only once it is whole, and then never
  // changes.
  checked(H5Pset_file_locking(access, false, true));
#endif
  // From this format on, HDF5's own structures carry checksums too.
  if (mode == Mode::create_checksummed) checked(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
  file_ = checked(mode == Mode::read || mode == Mode::update
                      ? H5Fopen(path_.c_str(), mode == Mode::read ? H5F_ACC_RDONLY : H5F_ACC_RDWR, access)
                      : H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
}

Hdf5File::~Hdf5File() {
  const auto lock = lock_library();
  if (file_ >= 0) H5Fclose(file_);
}

void Hdf5File::close() {
  const auto lock = lock_library();
  checked(H5Fclose(std::exchange(file_, -1)));
}

Hdf5File::Handle Hdf5File::open_dataset(const std::string& name) const {
  return Handle(checked(H5Dopen2(file_, name.c_str(), H5P_DEFAULT)));
}

void Hdf5File::set_attribute(const std::string& dataset, const std::string& name, std::int64_t type,
                             const void* value) {
  const Handle scalar(checked(H5Screate(H5S_SCALAR)));
  const Handle owner(checked(H5Oopen(file_, dataset.c_str(), H5P_DEFAULT)));
  const Handle attribute(checked(H5Acreate2(owner, name.c_str(), type, scalar, H5P_DEFAULT, H5P_DEFAULT)));
  checked(H5Awrite(attribute, type, value));
}

void Hdf5File::set(const std::string& name, const std::string& text, const std::string& dataset) {
  const auto lock = lock_library();
  const Handle type(checked(H5Tcopy(H5T_C_S1)));
  checked(H5Tset_size(type, H5T_VARIABLE));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  const char* characters = text.c_str();
  set_attribute(dataset, name, type, static_cast<const void*>(&characters));
}

void Hdf5File::label(const std::string& dataset, const std::string& name, const std::string& word) {
  const auto lock = lock_library();
  const Handle type(checked(H5Tcopy(H5T_C_S1)));
  checked(H5Tset_size(type, word.size()));
  set_attribute(dataset, name, type, word.data());
}

void Hdf5File::set(const std::string& name, double number) {
  const auto lock = lock_library();
  set_attribute(".", name, H5T_NATIVE_DOUBLE, &number);
}
void Hdf5File::set(const std::string& name, std::int64_t number) {
  const auto lock = lock_library();
  set_attribute(".", name, H5T_NATIVE_INT64, &number);
}

double Hdf5File::number(const std::string& name) const {
  const auto lock = lock_library();
  double number = NAN;
  if (checked(H5Aexists(file_, name.c_str())) == 0) return number;
  const Handle attribute(checked(H5Aopen(file_, name.c_str(), H5P_DEFAULT)));
  const Handle space(checked(H5Aget_space(attribute)));
  if (H5Sget_simple_extent_npoints(space) == 1) checked(H5Aread(attribute, H5T_NATIVE_DOUBLE, &number));
  return number;
}

void Hdf5File::create(const std::string& name, const Shape& shape, Element element, int compression) {
  const auto lock = lock_library();
  std::vector<hsize_t> extent(shape.begin(), shape.end());
  const int rank = static_cast<int>(extent.size());
  const Handle space(checked(H5Screate_simple(rank, extent.data(), nullptr)));
  const Handle layout(checked(H5Pcreate(H5P_DATASET_CREATE)));
  checked(H5Pset_obj_track_times(layout, false));
  if ((compression > 0 || mode_ == Mode::create_checksummed) && shape[0] > 0) {
    extent[0] = std::clamp<std::size_t>((1 << 16) / row_size(shape), 1, shape[0]);
    checked(H5Pset_chunk(layout, rank, extent.data()));
    if (compression > 0) checked(H5Pset_shuffle(layout));
    checked(compression > 0 ? H5Pset_deflate(layout, compression) : H5Pset_fletcher32(layout));
  }
  const Handle dataset(
      checked(H5Dcreate2(file_, name.c_str(), native_type(element), space, H5P_DEFAULT, layout, H5P_DEFAULT)));
}

template <class Transfer>
void Hdf5File::transfer_rows(const std::string& name, std::size_t first, std::size_t rows, Transfer transfer) const {
  if (rows == 0) return;
  const auto whole = shape(name);
  std::vector<hsize_t> start(whole.size());
  std::vector<hsize_t> count(whole.begin(), whole.end());
  start[0] = first;
  count[0] = rows;
  auto dataset = open_dataset(name);
  const Handle in_file(checked(H5Dget_space(dataset)));
  const Handle in_memory(checked(H5Screate_simple(static_cast<int>(count.size()), count.data(), nullptr)));
  checked(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  checked(transfer(dataset, in_memory, in_file));
  checked(H5Dclose(dataset.release()));  // this writes what was cached
}

void Hdf5File::write_rows(const std::string& name, std::size_t first, std::size_t rows, const void* data,
                          Element element) {
  const auto lock = lock_library();
  transfer_rows(name, first, rows, [&](hid_t dataset, hid_t in_memory, hid_t in_file) {
    return H5Dwrite(dataset, native_type(element), in_memory, in_file, H5P_DEFAULT, data);
  });
}

void Hdf5File::write(const std::string& name, const Shape& shape, const void* data, Element element) {
  create(name, shape, element);
  write_rows(name, 0, shape[0], data, element);
}

void Hdf5File::make_coordinate(const std::string& name) {
  const auto lock = lock_library();
  checked(H5DSset_scale(open_dataset(name), name.c_str()));
}

void Hdf5File::set_dimensions(const std::string& name, const std::vector<std::string>& coordinates) {
  const auto lock = lock_library();
  const auto dataset = open_dataset(name);
  for (unsigned i = 0; i < coordinates.size(); ++i) checked(H5DSattach_scale(dataset, open_dataset(coordinates[i]), i));
}

bool Hdf5File::has(const std::string& name) const {
  const auto lock = lock_library();
  return checked(H5Lexists(file_, name.c_str(), H5P_DEFAULT)) > 0;
}

Hdf5File::Shape Hdf5File::shape(const std::string& name) const {
  const auto lock = lock_library();
  const auto dataset = open_dataset(name);
  const Handle space(checked(H5Dget_space(dataset)));
  std::vector<hsize_t> extent(std::max<std::int64_t>(checked(H5Sget_simple_extent_ndims(space)), 1), 1);
  checked(H5Sget_simple_extent_dims(space, extent.data(), nullptr));
  return {extent.begin(), extent.end()};
}

std::size_t Hdf5File::element_bytes(const std::string& name) const {
  const auto lock = lock_library();
  const auto dataset = open_dataset(name);
  return H5Tget_size(Handle(checked(H5Dget_type(dataset))));
}

void Hdf5File::require_written(const std::string& name, std::size_t first, std::size_t rows) const {
  const auto whole = shape(name);
  if (rows * row_size(whole) == 0) return;
  const auto dataset = open_dataset(name);
  const Handle layout(checked(H5Dget_create_plist(dataset)));
  const auto missing = [&] { fail("cannot read {}: a part of its '{}' was never written", path_.string(), name); };
  if (H5Pget_layout(layout) != H5D_CHUNKED) {
    if (H5Dget_storage_size(dataset) == 0) missing();
    return;
  }
  std::vector<hsize_t> chunk(whole.size());
  checked(H5Pget_chunk(layout, static_cast<int>(chunk.size()), chunk.data()));
  std::vector<hsize_t> corner(whole.size());
  for (corner[0] = first / chunk[0] * chunk[0]; corner[0] < first + rows;) {
    hsize_t bytes = 0;
    if (H5Dget_chunk_storage_size(dataset, corner.data(), &bytes) < 0 || bytes == 0) missing();
    std::size_t axis = whole.size() - 1;
    for (; axis > 0 && corner[axis] + chunk[axis] >= whole[axis]; --axis) corner[axis] = 0;
    corner[axis] += chunk[axis];
  }
}

std::vector<double> Hdf5File::read_rows(const std::string& name, std::size_t first, std::size_t rows) const {
  const auto lock = lock_library();
  require_written(name, first, rows);
  std::vector<double> values(rows * row_size(shape(name)));
  transfer_rows(name, first, rows, [&](hid_t dataset, hid_t in_memory, hid_t in_file) {
    return H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values.data());
  });
  return values;
}

std::string Hdf5File::read_bytes(const std::string& name) const {
  const auto codes = read_rows(name, 0, shape(name)[0]);
  std::string bytes;
  for (const double code : codes) bytes += static_cast<char>(static_cast<int>(code));
  return bytes;
}

}  // namespace thermolb
