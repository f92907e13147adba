// The little of HDF5 that the project uses, with errors as exceptions. Threads may each use a file at once.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/files.hpp"

namespace thermolb {

class Hdf5File {
 public:
  enum class Mode { read, update, create, create_checksummed };
  enum class Element { byte, real32, real64 };
  using Shape = std::vector<std::size_t>;

  Hdf5File(fs::path path, Mode mode);
  ~Hdf5File();
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  /// Unlike the destructor, reports what could not be written.
  void close();

  static Element real_of_size(std::size_t bytes) { return bytes == sizeof(float) ? Element::real32 : Element::real64; }

  /// An attribute of a dataset, or of "." for the file. Its length is fixed, for netCDF's C library reads no other as
  /// text.
  void label(const std::string& dataset, const std::string& name, const std::string& word);
  /// Other attributes. Text has a variable length, which h5py reads as str.
  void set(const std::string& name, const std::string& text, const std::string& dataset = ".");
  void set(const std::string& name, double number);
  void set(const std::string& name, std::int64_t number);
  /// NaN if the file has no such attribute.
  double number(const std::string& name) const;

  /// Rows are slices along the first dimension.
  void create(const std::string& name, const Shape& shape, Element element, int compression = 0);
  void write_rows(const std::string& name, std::size_t first, std::size_t rows, const void* data, Element element);
  void write(const std::string& name, const Shape& shape, const void* data, Element element);

  /// Makes a dataset of one dimension the coordinate of a dimension of that name, as netCDF has them.
  void make_coordinate(const std::string& name);
  void set_dimensions(const std::string& name, const std::vector<std::string>& coordinates);

  bool has(const std::string& name) const;
  Shape shape(const std::string& name) const;
  std::size_t element_bytes(const std::string& name) const;
  std::vector<double> read_rows(const std::string& name, std::size_t first, std::size_t rows) const;
  std::string read_bytes(const std::string& name) const;

 private:
  class Handle;
  std::int64_t checked(std::int64_t status) const;
  Handle open_dataset(const std::string& name) const;
  /// HDF5 would give a chunk that was never written the fill value, and pass it without a checksum.
  void require_written(const std::string& name, std::size_t first, std::size_t rows) const;
  void set_attribute(const std::string& dataset, const std::string& name, std::int64_t type, const void* value);
  template <class Transfer>
  void transfer_rows(const std::string& name, std::size_t first, std::size_t rows, Transfer transfer) const;

  fs::path path_;
  Mode mode_;
  std::int64_t file_ = -1;
};

}  // namespace thermolb
