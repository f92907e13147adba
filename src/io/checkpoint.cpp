#include "io/checkpoint.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "io/hdf5_file.hpp"

namespace thermolb {

void write_checkpoint(const fs::path& path, const fs::path& previous, const std::string& header, const Table& history,
                      const std::vector<RowBlock>& blocks, const Ranks& ranks) {
  const auto write_part = [&](const fs::path& partial) {
    Hdf5File file(partial, ranks.is_root() ? Hdf5File::Mode::create_checksummed : Hdf5File::Mode::update);
    if (ranks.is_root()) {
      file.set("format_version", checkpoint_format_version);
      file.write("header", {header.size()}, header.data(), Hdf5File::Element::byte);
      file.write("history", {history.rows(), history.columns.size()}, history.cells.data(), Hdf5File::Element::real64);
    }
    for (const auto& block : blocks) {
      const auto element = Hdf5File::real_of_size(block.data.scalar_bytes());
      if (ranks.is_root()) file.create(block.name, {block.all_rows, block.values, block.columns}, element);
      file.write_rows(block.name, block.first_row, block.data.size() / (block.values * block.columns),
                      block.data.bytes(), element);
    }
    file.close();
  };
  write_atomically(path, ranks, write_part, previous);
}

VerifiedCheckpoint verify_checkpoint(const fs::path& path, const Ranks& ranks) {
  VerifiedCheckpoint verified;
  ranks.together([&] {
    const Hdf5File file(path, Hdf5File::Mode::read);
    const double format = file.number("format_version");
    if (format > checkpoint_format_version) {
      refuse("{} has format version {}, and this thermolb reads up to {}. Resume with a newer one.", path.string(),
             format, checkpoint_format_version);
    }
    if (!(format >= 1)) fail("{} has no format version", path.string());
    verified = {static_cast<int>(format), file.read_bytes("header")};
    file.read_rows("history", 0, file.shape("history")[0]);
    for (const char* name : {"populations", "moments", "field_sums", "radiation"}) {
      if (!file.has(name)) continue;
      const std::size_t rows = file.shape(name)[0];
      const std::size_t first = rows * ranks.rank() / ranks.size();
      read_checkpoint_rows(path, name, first, rows * (ranks.rank() + 1) / ranks.size() - first,
                           [](int, std::span<const double>) {});
    }
  });
  return verified;
}

std::string read_checkpoint_header(const fs::path& path) {
  return Hdf5File(path, Hdf5File::Mode::read).read_bytes("header");
}

std::vector<double> read_checkpoint_history(const fs::path& path, std::size_t columns) {
  const Hdf5File file(path, Hdf5File::Mode::read);
  const auto shape = file.shape("history");
  const auto stored = file.read_rows("history", 0, shape[0]);
  std::vector<double> cells(shape[0] * columns, NAN);
  for (std::size_t row = 0; row < shape[0]; ++row)
    std::copy_n(&stored[row * shape.at(1)], std::min(columns, shape[1]), &cells[row * columns]);
  return cells;
}

void read_checkpoint_rows(const fs::path& path, const std::string& name, std::size_t first_row, std::size_t rows,
                          const std::function<void(int, std::span<const double>)>& use) {
  constexpr std::size_t batch = 32;
  const Hdf5File file(path, Hdf5File::Mode::read);
  for (std::size_t done = 0; done < rows; done += batch) {
    const std::size_t count = std::min(batch, rows - done);
    const auto values = file.read_rows(name, first_row + done, count);
    const std::size_t size = values.size() / count;
    for (std::size_t i = 0; i < count; ++i) use(static_cast<int>(done + i), std::span(values).subspan(i * size, size));
  }
}

}  // namespace thermolb
