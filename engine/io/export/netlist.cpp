#include "engine/io/export/netlist.hpp"

#include <algorithm>

#include "engine/io/export/keywords.hpp"
#include "engine/lower/lower.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/json_line.hpp"
#include "engine/support/text.hpp"
#include "kernels/passes/passes.hpp"

namespace weft {
namespace {

std::string identifier(const std::string& wanted, const Property& property, std::size_t inputs) {
  const auto fits = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (wanted.empty()) {
    std::string stem = property == Property::sorts()              ? "sort"
                       : property == Property::sorts_descending() ? "sort_descending"
                                                                  : property.name();
    const bool has_parameters = stem.find(':') != std::string::npos;
    std::ranges::replace_if(stem, std::not_fn(fits), '_');
    return fmt::format("{}{}{}", stem, has_parameters ? "_of_" : "", inputs);
  }
  if (!std::ranges::all_of(wanted, fits) ||
      std::isdigit(static_cast<unsigned char>(wanted[0])) != 0) {
    fail("the name {} is no identifier: use letters, digits and _", quote(wanted));
  }
  return wanted;
}

// In quotes and with JSON's escapes, it has no line break and cannot end in a backslash. What is
// left to fear is a C trigraph, a Verilog macro, and the end of a block comment around it all.
std::string as_comment(std::string_view text) {
  std::string safe;
  for (const char c : json_string(text)) {
    safe += c == '?' || c == '`' || c == '*' ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
  }
  return safe;
}

// NumPy's names, and C's.
KeyType parse_c_type(std::string_view text) {
  if (text.ends_with("_t")) text.remove_suffix(2);
  return parse_key_type(text == "float"    ? "float32"
                        : text == "double" ? "float64"
                        : text == "int"    ? "int32"
                                           : text);
}

// With every comparison reversed, the same wires get the values of the mirrored ranks.
std::string purpose(const Question& question, bool descending) {
  const Property& property = question.property();
  const Property::Kind kind = property.kind();
  if (!descending || kind == Property::Kind::median) return fmt::format("'{}'", property.name());
  if (kind == Property::Kind::sorts) return "'sorts-descending'";
  if (kind == Property::Kind::sorts_descending)
    fail("the network sorts downward already: drop --descending");
  return fmt::format("{} in descending order", property.name());
}

void lower_network(Netlist& netlist, const Question& question, const WriteOptions& options) {
  const bool registers = options.registers;
  const Network& network = *question.network();
  Program& program = netlist.program;
  std::vector<Value> values = input_values(network.inputs());
  for (std::size_t layer = 0; layer < network.depth(); ++layer) {
    for (std::size_t i = network.layer_start(layer); i < network.layer_start(layer + 1); ++i)
      lower_comparator(program, network.comparator(i), values);
    for (std::size_t wire = 0; registers && wire < values.size(); ++wire)
      values[wire] = program.append({Netlist::delay, 0, {values[wire], kernels::zeros}});
  }
  const auto [first, count] = question.outputs();
  program.outputs.assign(&values[first], &values[first] + count);
  netlist.in_place = count == network.inputs() && !question.is_vote();
  netlist.heading.push_back(fmt::format(
      "A network on {} inputs for {}. Its outputs are wires {} to {}.", network.inputs(),
      purpose(question, options.descending), first, first + count - 1));
  if (registers)
    netlist.heading.push_back(
        fmt::format("They follow the inputs by {} clock cycles.", network.depth()));
}

}  // namespace

Netlist::Netlist(const Model& model, const WriteOptions& options, Language language)
    : program(std::visit([](const auto& held) { return held.inputs(); }, model),
              std::holds_alternative<Circuit>(model) ? kernels::Lane::bit : kernels::Lane::i32) {
  const Notes& notes =
      std::visit([](const auto& held) -> const Notes& { return held.notes; }, model);
  name =
      identifier(options.name,
                 notes.property.value_or(is_circuit() ? Property::majority() : Property::sorts()),
                 program.inputs);
  if (language == verilog
          ? is_among(name, verilog_keywords)
          : language != logic && (is_among(name, c_keywords) || name.starts_with("__") ||
                                  (language == cpp && name == "T")))
    fail("the name {} is a keyword, or is taken by the code itself: choose another", quote(name));
  if (!options.type.empty()) key_type = parse_c_type(options.type);
  if (!options.payload.empty()) payload_type = parse_c_type(options.payload);
  if (is_circuit()) {
    program.outputs =
        lower(program, to_circuit(model, Gates::and_or), input_values(program.inputs));
    heading.push_back(fmt::format("A {}circuit on {} inputs.",
                                  std::get<Circuit>(model).has_inverters() ? "" : "monotone ",
                                  program.inputs));
  } else {
    lower_network(*this, Question::about(model, std::nullopt), options);
  }
  kernels::remove_dead(program);
  if (!notes.name.empty()) heading.push_back("Name: " + as_comment(notes.name));
  if (options.descending)
    heading.emplace_back("It is the network that Weft was given, with every comparison reversed.");
  if (!options.remark.empty()) heading.push_back("Written by Weft: " + as_comment(options.remark));
}

void Netlist::write_heading(Printer& out, std::string_view comment) const {
  for (const std::string& line : heading) out.print("{}{}\n", comment, line);
}

}  // namespace weft
