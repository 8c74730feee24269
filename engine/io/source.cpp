#include "engine/io/source.hpp"

#include <iconv.h>

#include <algorithm>

namespace weft {
namespace {

using namespace std::string_view_literals;

std::string to_utf8(std::string bytes, const char* encoding, const std::string& name) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    fail("{}: this system cannot decode {}: save the file as UTF-8", name, encoding);
  }
  std::string text(bytes.size() / 2 * 3 + 4, '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread != 0) fail("{}: byte {} is not valid {}", name, bytes.size() - unread, encoding);
  text.resize(text.size() - room);
  return text;
}

}  // namespace

// Without a mark, text that starts in ASCII shows its encoding by where the zero bytes are.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4 || bytes.size() % 2 != 0) return nullptr;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return "UTF-16BE";
  return nullptr;
}

Source::Source(std::string source_name, std::string bytes, std::size_t first_line)
    : name(std::move(source_name)), first_line_(first_line) {
  const char* encoding = wide_encoding(bytes);
  text = encoding != nullptr ? to_utf8(std::move(bytes), encoding, name) : std::move(bytes);
  std::size_t marks = 0;
  while (text.compare(marks, 3, "\xEF\xBB\xBF") == 0) marks += 3;
  text.erase(0, marks);
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    fail_at(&text[zero], "a zero byte: this is not a text file");
  }
}

std::string Source::place(const char* at) const {
  const std::string_view before(text.data(), static_cast<std::size_t>(at - text.data()));
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  return fmt::format("{}:{}:{}", name, first_line_ + std::ranges::count(before, '\n'),
                     1 + std::ranges::count_if(line, starts_character));
}

}  // namespace weft
