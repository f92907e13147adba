// Finds a liquid's properties among the columns of a table.
#pragma once

#include "case/number_table.hpp"
#include "fluid/liquid.hpp"

namespace thermolb {

/// `subject` opens the message if the file cannot be read.
Liquid read_liquid_table(const std::filesystem::path& file, const std::string& subject, TableNotes& notes,
                         Defaults defaults = Defaults::present);

}  // namespace thermolb
