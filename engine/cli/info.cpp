#include <fmt/format.h>

#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/model/gates.hpp"
#include "engine/support/fail.hpp"
#include "engine/verify/designer/outputs.hpp"

namespace weft::cli {
namespace {

// Prints each fact as a line of text, or all as one JSON object.
class Facts {
 public:
  void add(std::string_view key, std::uint64_t value) { add_json(key, std::to_string(value)); }
  void add(std::string_view key, std::string_view value) { add_json(key, json_string(value)); }
  void add_json(std::string_view key, std::string_view json) {
    json_.raw(key, json);
    // Escaped as in JSON, a file's own text cannot steer the terminal.
    const auto bare = [](std::string_view text) {
      return text[0] == '"' ? text.substr(1, text.size() - 2) : text;
    };
    text_ += fmt::format("{:<17} {}\n", bare(json_string(key)), bare(json));
  }
  void print(bool as_json) const { as_json ? cli::print(json_) : cli::print(text_); }

 private:
  JsonLine json_;
  std::string text_;
};

Exit run_info(const Arguments& arguments) {
  const std::string& file = arguments.operands[0];
  const Model model = load_model(file, arguments);
  Facts facts;
  facts.add("file", file);
  facts.add("kind", std::holds_alternative<Network>(model) ? "network" : "circuit");
  std::visit(
      [&](const auto& held) {
        facts.add("inputs", held.inputs());
        facts.add("size", held.size());
        facts.add("depth", held.depth());
        facts.add("arity", held.arity());
        if (!held.notes.name.empty()) facts.add("name", held.notes.name);
        if (held.notes.property) facts.add("property", held.notes.property->name());
        if (const auto found = held.notes.json.find("construction");
            found != held.notes.json.end()) {
          std::string one_line = found->second;
          std::erase_if(one_line, [](char c) { return c == '\n' || c == '\r'; });
          facts.add_json("construction", one_line);
        }
      },
      model);
  if (const auto* circuit = std::get_if<Circuit>(&model)) {
    facts.add("outputs", circuit->outputs().size());
    std::size_t inverters = 0;
    for (std::size_t index = 0; index < circuit->size(); ++index)
      inverters += circuit->is_inverter(index) ? 1 : 0;
    if (inverters > 0) facts.add("inverters", inverters);
    facts.add("threshold_fan_in", fan_ins(*circuit).threshold);
    facts.add("majority_fan_in", fan_ins(*circuit).majority);
  }
  if (arguments.has("--prefix") && !arguments.has("--outputs"))
    fail("--prefix goes with --outputs");
  if (arguments.has("--outputs")) {
    const Network& network = as_network(model, file);
    OutputCount count;
    with_progress(read_verify_options(arguments), [&](const VerifyOptions& options) {
      count =
          count_outputs(network, arguments.number("--prefix").value_or(network.depth()), options);
    });
    if (count.digits.empty()) {
      report(fmt::format("{}: cannot count the outputs: {}", file, count.reason));
      return undecided;
    }
    facts.add_json("outputs", count.digits);
  }
  facts.print(arguments.has("--json"));
  return success;
}

}  // namespace

Command info_command() {
  return {"info",
          "Show the inputs, size, depth and arity of a network or circuit",
          "FILE",
          "A network or circuit; - is standard input",
          Options{{"--outputs", "", "Count the different outputs of a network on 0/1 inputs"},
                  {"--prefix", "L", "Count them after its first L layers"}} +
              budget_options() + reading_options() + Options{json_option()},
          {"weft info examples/sort4.cn", "weft info examples/sort4.cn --outputs --prefix 2"},
          run_info};
}

}  // namespace weft::cli
