#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

#include <algorithm>

namespace weft::cli {
namespace {

std::string drawing_format(const Arguments& arguments, const std::string& output, bool is_circuit) {
  const std::vector<std::string> known{"text", "svg", "tikz", "dot"};
  if (const auto format = arguments.text("--to")) {
    if (std::ranges::count(known, *format) == 0) fail_unknown("kind of drawing", *format, known);
    return *format;
  }
  if (output == "-" || output.starts_with("/dev/")) return is_circuit ? "dot" : "text";
  if (output.ends_with(".svg")) return "svg";
  if (output.ends_with(".tex") || output.ends_with(".tikz")) return "tikz";
  if (output.ends_with(".dot") || output.ends_with(".gv")) return "dot";
  if (output.ends_with(".txt")) return "text";
  fail("{}: end the name in .svg, .tex, .txt or .dot, or pass --to", output);
}

Exit run_draw(const Arguments& arguments) {
  const std::string& file = arguments.operands[0];
  const std::string output = arguments.text("--output").value_or("-");
  const Model model = load_model(file, arguments);
  WriteOptions options{
      .format = drawing_format(arguments, output, std::holds_alternative<Circuit>(model)),
      .trace = arguments.text("--trace").value_or("")};
  if (arguments.has("--trace") && arguments.has("--counterexample"))
    fail("--trace and --counterexample exclude each other");
  if (arguments.has("--trace") || arguments.has("--counterexample")) as_network(model, file);
  if (arguments.has("--counterexample")) {
    const Verdict verdict =
        verify_model(model, read_property(arguments), read_verify_options(arguments));
    options.trace = verdict.counterexample ? verdict.counterexample->input : "";
    if (!verdict.counterexample)
      report(fmt::format("there is no counterexample to draw: '{}' is {}", verdict.property.name(),
                         name(verdict.outcome)));
  }
  if (arguments.has("--redundant")) {
    with_progress(read_verify_options(arguments), [&](const VerifyOptions& watched) {
      const Redundancy found =
          find_redundant(as_network(model, file), read_property(arguments), watched);
      options.marked = found.redundant;
      if (!found.undecided.empty())
        report(fmt::format("{} more comparators are undecided, and may never swap",
                           found.undecided.size()));
    });
  }
  save(model, output, options);
  return success;
}

}  // namespace

Command draw_command() {
  return {"draw",
          "Draw a network as text, SVG or TikZ, or a circuit for Graphviz",
          "FILE",
          "A network or circuit; - is standard input",
          Options{{"--output", "FILE",
                   "Ends in .svg, .tex, .txt or .dot (default: text on standard output)", "-o"},
                  {"--to",
                   "FORMAT",
                   "text, svg, tikz or dot, whatever the name",
                   "",
                   {"text", "svg", "tikz", "dot"}},
                  {"--counterexample", "", "Trace an input that breaks the property"},
                  {"--trace", "BITS", "Trace this input"},
                  {"--redundant", "", "Mark the comparators that never swap"},
                  property_option()} +
              budget_options() + reading_options(),
          {"weft draw examples/broken5.cn --counterexample",
           "weft draw examples/sort4.cn -o sort4.svg"},
          run_draw};
}

}  // namespace weft::cli
