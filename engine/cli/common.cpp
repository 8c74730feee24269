#include "engine/cli/common.hpp"

#include <cmath>

#include "engine/cli/terminal.hpp"
#include "engine/io/json.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {

Option json_option() { return {"--json", "", "Print the result as JSON"}; }
Option threads_option() { return {"--threads", "N", "Threads to use (default: every processor)"}; }
Option output_option() {
  return {"--output", "FILE", "Where to write (default: standard output)", "-o"};
}

Options reading_options() {
  return {{"--base", "0|1", "The number of the first wire in a text format"},
          {"--inputs", "N", "The number of inputs, where the file does not state it"}};
}

Model load_model(const std::string& path, const Arguments& arguments) {
  return load(path, {.format = arguments.text("--from").value_or(""),
                     .base = arguments.number("--base"),
                     .inputs = arguments.number("--inputs"),
                     .on_note = report});
}

JsonLine& JsonLine::text(std::string_view key, std::string_view value) {
  return raw(key, json_string(value));
}

JsonLine& JsonLine::number(std::string_view key, std::uint64_t value) {
  return raw(key, std::to_string(value));
}

JsonLine& JsonLine::real(std::string_view key, double value) {
  return raw(key, std::isfinite(value) ? fmt::format("{:.6g}", value) : "null");
}

JsonLine& JsonLine::raw(std::string_view key, std::string_view json) {
  members_ += fmt::format("{}{}:{}", members_.empty() ? "" : ",", json_string(key), json);
  return *this;
}

void JsonLine::print() const { cli::print(object() + "\n"); }

std::string json_list(const std::vector<std::string>& values) {
  return "[" + join(values, ",") + "]";
}

}  // namespace weft::cli
