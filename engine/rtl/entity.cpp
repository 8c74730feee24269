// A netlist has flat ports. The VHDL that GHDL prints has the entity, and a conversion for each
// element of a port. What a subtype stands for is looked up in the source.
#include <algorithm>
#include <set>

#include "engine/io/input_file.hpp"
#include "engine/io/source.hpp"
#include "engine/rtl/tools.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::rtl {
namespace {

// In lower case, without comments, and with one blank for any run of them.
std::string plain_source(const std::vector<std::string>& paths) {
  std::string plain = " ";
  for (const std::string& path : paths) {
    const std::string text = lower_case(InputFile(path).read_all(max_text_bytes));
    for (const std::string_view line : split(text, '\n')) {
      for (const char c : std::string(line.substr(0, line.find("--"))) + " ") {
        const bool is_blank = trim({&c, 1}).empty();
        if (!is_blank || plain.back() != ' ') plain += is_blank ? ' ' : c;
        if (c == ';') plain += ' ';
      }
    }
  }
  return plain;
}

// The name gives way to its own subtype, or for an array to that of the elements. A constraint that
// was added comes first.
std::string definition_of(std::string subtype, const std::string& source) {
  for (int steps = 0; steps < 16; ++steps) {
    const std::size_t length = std::min(subtype.find_first_of(" ("), subtype.size());
    const std::size_t dot = subtype.rfind('.', length) + 1;
    const std::string head = fmt::format("type {} is ", subtype.substr(dot, length - dot));
    const std::size_t found = std::min(source.find(" sub" + head), source.find(" " + head));
    if (found == npos) break;
    std::string inner = source.substr(source.find(head, found) + head.size(), 400);
    inner.erase(std::min(inner.find(';'), inner.size()));
    if (inner.starts_with("array") && inner.find(" of ") != npos)
      inner.erase(0, inner.find(" of ") + 4);
    const std::size_t inner_length = std::min(inner.find_first_of(" ("), inner.size());
    subtype = fmt::format("{}{}{}", inner.substr(0, inner_length), subtype.substr(length),
                          inner.substr(inner_length));
  }
  return subtype;
}

void note_architectures(Netlist& netlist, const std::string& source) {
  std::multiset<std::string_view> entities;
  const std::vector<std::string_view> words = split(source, ' ');
  for (std::size_t i = 0; i + 4 < words.size(); ++i) {
    if (words[i] != "architecture" || words[i + 2] != "of" || words[i + 4] != "is") continue;
    const std::string_view entity = words[i + 3];
    if (entities.count(*entities.insert(entity)) != 2) continue;
    // GHDL's synthesis takes the first, and a simulator the last.
    if (entity == lower_case(netlist.top) || (source.find(fmt::format(".{}(", entity)) == npos &&
                                              source.find(fmt::format(".{} (", entity)) == npos))
      fail("the entity {} has several architectures: leave one in the files", quote(entity));
    netlist.assumptions.push_back(fmt::format("each use of {} names its architecture", entity));
  }
}

// From the "wrap_x (3 downto 0) <= std_logic_vector(x ( 0));" of an array's elements, left to
// right.
void find_parts(Port& port, const std::vector<std::string_view>& lines) {
  const std::string name = lower_case(port.name);
  std::vector<std::int64_t> numbers;
  for (const std::string_view line : lines) {
    const std::string target = (port.direction == Port::input ? "  wrap_" : "  ") + name;
    if (!line.starts_with(target) || line.find("<=") == npos ||
        line.find_first_of(" .", target.size()) != target.size())
      continue;
    port.is_integer =
        port.is_integer ||
        std::ranges::any_of(std::array{"to_integer", "to_signed", "to_unsigned"},
                            [&](const char* word) { return line.find(word) != npos; });
    port.is_signed =
        port.is_signed ||
        std::ranges::any_of(std::array{"_signed", " signed", "(signed"}, [&](const char* word) {
          return line.find(word + std::string("(")) != npos ||
                 line.find(word + std::string(" (")) != npos;
        });
    const std::size_t at = port.direction == Port::input ? line.find(name + " (", line.find("<="))
                           : line.starts_with("  " + name + " (") ? 2
                                                                  : npos;
    if (at == npos || is_word_character(line[at - 1])) continue;
    const std::string_view rest = line.substr(at + name.size() + 2),
                           index = trim(rest.substr(0, rest.find(')')));
    const std::string_view after = trim(rest.substr(std::min(rest.size(), rest.find(')') + 1)));
    if (!consists_of(index, "-")) continue;
    numbers.push_back(std::strtoll(std::string(index).c_str(), nullptr, 10));
    if (after.starts_with('(') || after.starts_with('.')) continue;
    port.parts.push_back(fmt::format("{}({})", port.name, index));
  }
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  if (numbers.empty()) return void(port.parts = {port.name});
  port.ascends = numbers.front() < numbers.back();
  port.lowest_index = std::min(numbers.front(), numbers.back());
  if (port.bits.size() > numbers.size()) port.item_width = port.bits.size() / numbers.size();
}

}  // namespace

// GHDL prints the entity with a line for each declaration.
void describe_entity(Netlist& netlist, const std::string& printed,
                     const std::vector<std::string>& paths) {
  const std::string source = plain_source(paths);
  note_architectures(netlist, source);
  const std::string lower = lower_case(printed);
  const std::size_t start = lower.rfind("entity " + lower_case(netlist.top) + " is");
  if (start == npos) fail("Weft cannot read the entity that GHDL prints");
  const std::size_t body = lower.rfind("architecture rtl of " + lower_case(netlist.top) + " is");
  for (const std::string_view line : split(std::string_view(printed).substr(0, start), '\n')) {
    const bool is_clause =
        line.starts_with("library ") || line.starts_with("use ") || line.starts_with("context ");
    if (!line.empty())
      netlist.context = is_clause ? netlist.context + std::string(line) + "\n" : "";
  }
  bool are_ports = false;
  for (std::string_view line :
       split(std::string_view(printed).substr(start, lower.find("\nend", start) - start), '\n')) {
    are_ports = are_ports || trim(line).starts_with("port");
    line = trim(line.substr(0, line.find(';')));
    const std::size_t colon = line.find(':');
    if (colon != npos && !are_ports) netlist.generics.emplace_back(line);
    if (colon == npos || !are_ports) continue;
    std::string_view subtype = trim(line.substr(colon + 1, line.find(":=") - colon - 1));
    if (is_among(subtype.substr(0, subtype.find(' ')), "in out inout buffer"))
      subtype.remove_prefix(subtype.find(' ') + 1);
    for (const std::string_view name : split(line.substr(0, colon), ',')) {
      for (Port& port : netlist.ports) {
        if (lower_case(port.name) == lower_case(trim(name))) port.subtype = subtype;
      }
    }
  }
  const std::vector<std::string_view> lines =
      split(std::string_view(lower).substr(std::min(body, lower.size())), '\n');
  for (Port& port : netlist.ports) {
    const std::string& own = port.definition = definition_of(lower_case(port.subtype), source);
    port.is_signed = own.starts_with("signed");
    port.ascends = own.find(" to ") < own.find(" downto ") && own.find(" range ") == npos;
    if (const std::size_t low = port.ascends ? own.find('(') + 1 : own.find(" downto ") + 8;
        low > 7)
      port.lowest_index = std::strtoll(&own[low], nullptr, 10);
    find_parts(port, lines);
    port.is_nested = port.parts.empty() || own.starts_with("record");
  }
}

}  // namespace weft::rtl
