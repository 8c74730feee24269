#include "engine/cli/common.hpp"

#include "engine/cli/code.hpp"
#include "engine/cli/hardware.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/io/formats.hpp"
#include "engine/support/fail.hpp"

namespace weft::cli {

Option json_option() { return {"--json", "", "Print the result as JSON"}; }
Option threads_option() { return {"--threads", "N", "Threads to use (default: every processor)"}; }
Option output_option() {
  return {"--output", "FILE", "Where to write (default: standard output)", "-o"};
}

Options reading_options(bool with_types) {
  return Options{
             {"--from", "FORMAT", "The format, where the content leaves it unclear", "",
              readable_formats()},
             {"--base", "0|1", "The number of the first wire in a text format"},
             {"--inputs", "N",
              "The number of inputs, where the file does not state it; for a compiler also A-B"},
             {"--function", "NAME",
              "The function or macro to read, where source code has several"}} +
         code_options(with_types) + hardware_options();
}

ReadOptions read_options(const Arguments& arguments) {
  const auto property = arguments.text("--property");
  return {.format = arguments.text("--from").value_or(""),
          .base = arguments.number("--base"),
          .inputs = arguments.number("--inputs"),
          .on_note = report,
          .function = arguments.text("--function").value_or(""),
          .property = property ? std::optional(Property::parse(*property)) : std::nullopt};
}

Model load_model(const std::string& path, const Arguments& arguments) {
  sources::Task task = reading_task(path, arguments);
  std::optional<Model> read;
  // Ctrl-C must still end a wait for standard input.
  if (!compile::language_of(path) && !task.hardware) read = sources::read_model(task);
  if (!read)
    with_progress(task.limits, [&](const VerifyOptions& watched) {
      task.limits = watched;
      read = sources::read_model(task);
    });
  Model model = std::move(read).value();
  for (const std::string& assumption :
       std::visit([](auto& held) { return held.notes.assumptions; }, model))
    report(fmt::format("{}: {}", path, assumption));
  return model;
}

const Network& as_network(const Model& model, const std::string& file) {
  if (!std::holds_alternative<Network>(model))
    fail("{} is a circuit, and this needs a network", file);
  return std::get<Network>(model);
}

void print(const JsonLine& line) { print(line.object() + "\n"); }

}  // namespace weft::cli
