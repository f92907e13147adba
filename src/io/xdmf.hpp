#pragma once

#include "io/field_file.hpp"

namespace thermolb {

/// The index through which ParaView opens a series of field files. They must lie at or below its folder.
void write_xdmf(const fs::path& path, const std::string& title, const std::vector<FieldFileIndex>& series);

}  // namespace thermolb
