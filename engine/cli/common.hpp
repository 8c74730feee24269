// Options that several commands share, and their readers.
#pragma once

#include <string>

#include "engine/cli/command.hpp"
#include "weft/io.hpp"

namespace weft::cli {

Option json_option();
Option threads_option();
Option output_option();

Options reading_options();
Model load_model(const std::string& path, const Arguments& arguments);

/// Builds one line of JSON.
class JsonLine {
 public:
  JsonLine& text(std::string_view key, std::string_view value);
  JsonLine& number(std::string_view key, std::uint64_t value);
  JsonLine& real(std::string_view key, double value);
  JsonLine& raw(std::string_view key, std::string_view json);

  std::string object() const { return "{" + members_ + "}"; }
  void print() const;

 private:
  std::string members_;
};

/// "[a,b,c]", from JSON values.
std::string json_list(const std::vector<std::string>& values);

}  // namespace weft::cli
