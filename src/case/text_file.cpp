#include "case/text_file.hpp"

#include <cerrno>
#include <cstring>
#include <fstream>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {
namespace {

/// A case file starts with a byte-order mark or an ASCII character, which shows the width and order of its units.
const char* wide_encoding(const std::string& bytes) {
  using std::string_view_literals::operator""sv;
  if (bytes.size() < 4) return nullptr;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

std::string with_plain_line_ends(const std::string& text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    plain += text[i] == '\r' ? '\n' : text[i];
  }
  return plain;
}

}  // namespace

DecodedText decode(const std::string& bytes, const std::string& name) {
  if (bytes.size() > largest_case_file)
    refuse("{}: a case file may hold at most {}. Is this the right file?", name, format_bytes(largest_case_file));
  const char* wide = wide_encoding(bytes);
  auto text = to_utf8(bytes, wide != nullptr ? wide : "UTF-8");
  const bool guessed = !text && wide == nullptr;
  if (guessed) text = to_utf8(bytes, "CP1252");  // as Windows saves; it lacks five bytes that Latin-1 has
  if (guessed && !text) text = to_utf8(bytes, "ISO-8859-1");
  if (!text || text->find('\0') != std::string::npos)
    refuse("{}: this is not a text file. Save it as text, in UTF-8.", name);

  const std::string byte_order_mark = "\xEF\xBB\xBF";
  while (text->starts_with(byte_order_mark)) text->erase(0, byte_order_mark.size());
  if (text->ends_with('\x1A')) text->pop_back();  // the end of a file in DOS
  DecodedText decoded{with_plain_line_ends(*text), guessed};
  int number = 0;
  for (const auto& line : split(decoded.text, '\n')) {
    ++number;
    if (line.size() > longest_line)
      refuse("{}:{}: a line may be at most {} bytes long. Break it up.", name, number, longest_line);
  }
  return decoded;
}

std::string read_case_bytes(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) refuse("{} is a folder. Name the case file in it.", path.string());
  std::ifstream file(path, std::ios::binary);
  if (!file)
    refuse("cannot read {}: {}. 'thermolb init NAME' writes a case to start from.", path.string(),
           std::strerror(errno));
  std::string bytes(largest_case_file + 1, '\0');
  file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  bytes.resize(file.gcount());
  return bytes;
}

std::string read_named_file(const std::filesystem::path& path, std::size_t most_bytes, const std::string& subject) {
  std::error_code error;
  const auto size = std::filesystem::file_size(path, error);
  if (error)
    refuse("{}: cannot read {}: {}. A relative path starts at the case file.", subject, path.string(), error.message());
  if (size > most_bytes) {
    refuse("{}: {} holds {}, and the limit is {}. Save it with less detail.", subject, path.string(),
           format_bytes(size), format_bytes(most_bytes));
  }
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size)))
    refuse("{}: cannot read {}: {}.", subject, path.string(), std::strerror(errno));
  return bytes;
}

}  // namespace thermolb
