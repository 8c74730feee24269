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

// In lower case, without comments and strings, and with one blank for any run of them.
std::string plain_source(const std::vector<std::string>& paths) {
  std::string plain = " ";
  for (const std::string& path : paths) {
    const std::string text = lower_case(InputFile(path).read_all(max_text_bytes));
    for (std::size_t at = 0; at < text.size(); ++at) {
      const std::string_view rest = std::string_view(text).substr(at);
      const std::string_view end = rest.starts_with("--")     ? "\n"
                                   : rest.starts_with("/*")   ? "*/"
                                   : rest.starts_with("'\"'") ? "'"
                                   : rest.starts_with('"')    ? "\""
                                                              : "";
      if (!end.empty())
        at += std::min(rest.find(end, end == "*/" ? 2 : 1), rest.size()) + end.size() - 1;
      const bool is_blank = !end.empty() || trim(rest.substr(0, 1)).empty();
      if (!is_blank || plain.back() != ' ') plain += is_blank ? ' ' : rest[0];
      if (rest[0] == ';') plain += ' ';
    }
    if (plain.back() != ' ') plain += ' ';
  }
  return plain;
}

// The name gives way to its own subtype, or for an array to that of the elements. A constraint that
// was added comes first. A name that is declared twice leaves the result in doubt.
std::string definition_of(std::string subtype, const std::string& source, Port& port) {
  for (int steps = 0; steps < 16; ++steps) {
    const std::size_t length = std::min(subtype.find_first_of(" ("), subtype.size());
    const std::size_t dot = subtype.rfind('.', length) + 1;
    const std::string head = fmt::format("type {} is ", subtype.substr(dot, length - dot));
    const std::size_t found = std::min(source.find(" sub" + head), source.find(" " + head));
    if (found == npos) break;
    port.has_order = port.has_order && source.find(head) == source.rfind(head);
    std::string inner = source.substr(source.find(head, found) + head.size(), 400);
    inner.erase(std::min(inner.find(';'), inner.size()));
    if (inner.starts_with("array") && inner.find(',') < inner.find(" of ")) port.is_nested = true;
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
    const auto has = [&](std::string_view before, std::string_view after) {
      return source.find(fmt::format("{}{}{}", before, entity, after)) != npos;
    };
    if (entity == lower_case(netlist.top) || !(has(".", "(") || has(".", " (")) ||
        has(": ", " port") || has(": ", " generic") || has(".", " port") || has(".", " generic"))
      fail("the entity {} has several architectures: leave one in the files", quote(entity));
    netlist.assumptions.push_back(fmt::format("each use of {} names its architecture", entity));
  }
}

// From a definition such as "unsigned (3 * w - 1 downto 8)". One bound that is a number gives the
// other.
void find_range(Port& port) {
  std::string range;  // with other words where it has brackets of its own
  int depth = 0;
  for (const char c : port.definition) {
    depth -= c == ')' ? 1 : 0;
    if (depth == 0 && c == ')') break;
    if (depth == 1) range += c == '(' || c == ')' ? " ? " : std::string(1, c);
    depth += c == '(' ? 1 : 0;
  }
  const std::size_t up = range.find(" to "), down = range.find(" downto ");
  port.ascends = up < down;
  port.has_order = port.has_indices = port.has_order && up != down;
  if (!port.has_order) return;
  const std::string_view text = range;
  const auto left = number_in<std::int32_t>(trim(text.substr(0, std::min(up, down)))),
             right = number_in<std::int32_t>(trim(text.substr(port.ascends ? up + 4 : down + 8)));
  const auto &low = port.ascends ? left : right, &high = port.ascends ? right : left;
  port.has_indices = low || high;
  port.lowest_index = low ? *low : high ? *high - std::ssize(port.bits) + 1 : 0;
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
  port.has_order = port.has_indices = numbers.size() > 1 && port.parts.size() == numbers.size();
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
    const std::string& own = port.definition =
        definition_of(lower_case(port.subtype), source, port);
    port.is_signed = own.starts_with("signed");
    find_range(port);
    find_parts(port, lines);
    port.is_nested =
        port.is_nested || port.subtype.empty() || port.parts.empty() || own.starts_with("record");
    if (port.is_nested) port.has_order = port.has_indices = false;
  }
}

}  // namespace weft::rtl
