#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace weft {

/// `text` as a JSON string. Bytes that are not UTF-8 become U+FFFD.
std::string json_string(std::string_view text);

/// `text` with its bytes that are not UTF-8 replaced by U+FFFD.
std::string valid_utf8(std::string_view text);

/// Builds a JSON object on one line.
class JsonLine {
 public:
  JsonLine& text(std::string_view key, std::string_view value);
  JsonLine& number(std::string_view key, std::uint64_t value);
  JsonLine& real(std::string_view key, double value);
  JsonLine& raw(std::string_view key, std::string_view json);

  std::string object() const { return "{" + members_ + "}"; }

 private:
  std::string members_;
};

/// "[a,b,c]", from JSON values.
std::string json_list(const std::vector<std::string>& values);

}  // namespace weft
