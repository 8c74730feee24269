// `read_slang` makes every port a flat bus. Its syntax tree tells which were arrays, and which way
// their indices run.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "engine/rtl/tools.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::rtl {

SlangTop::SlangTop(std::string_view text) try {
  using Json = nlohmann::json;
  std::map<std::string, std::string> aliases;  // by their addresses
  // Only the members of the top modules and of packages are kept.
  constexpr int deepest = 7;
  const Json root =
      Json::parse(text.substr(std::min(text.find('{'), text.size())),
                  [&](int depth, Json::parse_event_t event, Json& node) {
                    if (event == Json::parse_event_t::object_end &&
                        node.value("kind", "") == "TypeAlias" && node["target"].is_string())
                      aliases[node["addr"].dump()] = node["target"];
                    return depth <= deepest;
                  });
  // A type is such as "logic signed[7:0]$[0:3]", or "93184 keys::row_t$[0:3]" for an alias. What an
  // alias hides is inside what is added to it.
  const auto spelled_out = [&](std::string type) {
    for (int steps = 0; steps < 32 && aliases.contains(type.substr(0, type.find(' '))); ++steps) {
      const std::string inner = aliases[type.substr(0, type.find(' '))];
      const std::size_t added = type.find_first_of("$[", type.rfind(':', type.find('[')) + 1);
      if (added != npos)
        return (inner.find(" signed") != npos ? "logic signed" : "logic") + type.substr(added) +
               "[0:0]";
      type = inner;
    }
    return type;
  };
  std::vector<std::string> tops;
  for (const Json& top : root.at("members")) {
    if (top.at("kind") != "Instance") continue;
    tops.push_back(name = top.at("name"));
    for (const Json& member : top.at("body").value("members", Json::array())) {
      if (member.at("kind") == "Parameter" && member.at("isLocal") == false)
        parameters.push_back(member.at("name"));
      if (member.at("kind") == "Port")
        ports.emplace_back(member.at("name"), spelled_out(member.at("type")));
    }
  }
  if (tops.size() != 1) fail_without_top(tops);
} catch (const nlohmann::json::exception& error) {
  fail("Weft cannot read the syntax tree that Yosys gives: {}", error.what());
}

void SlangTop::describe_ports(Netlist& netlist) const {
  std::vector<std::uint32_t> places(netlist.ports.size());
  std::vector<Port> declared;
  for (const auto& [own, type] : ports) {
    const auto port = std::ranges::find(netlist.ports, own, &Port::name);
    if (port == netlist.ports.end()) continue;
    places[static_cast<std::size_t>(port - netlist.ports.begin())] =
        static_cast<std::uint32_t>(declared.size());
    Port& made = declared.emplace_back(*port);
    const std::string_view base = std::string_view(type).substr(0, type.find_first_of("$["));
    made.is_signed =
        base.ends_with(" signed") || is_among(base, "int integer byte shortint longint");
    made.is_unpacked = type.find("$[") != npos;
    const std::size_t range = made.is_unpacked ? type.find("$[") + 1 : type.find('[');
    made.has_order = made.has_indices =
        is_among(base.substr(0, base.find(' ')), "logic bit reg int integer byte shortint longint");
    if (range == npos || (!made.is_unpacked && !made.has_order)) continue;
    std::size_t item = made.bits.size();
    std::int64_t left = 0, right = 0;
    // All the unpacked dimensions, or else the first packed one.
    for (std::size_t at = range;
         at == range ||
         (made.is_unpacked && type.compare(at, 1, "[") == 0 && type.compare(at, 5, "[0:0]") != 0);
         at = type.find(']', at) + 1) {
      left = std::strtoll(&type[at + 1], nullptr, 10);
      right = std::strtoll(&type[type.find(':', at) + 1], nullptr, 10);
      made.is_nested = at != range;
      if (left != right) made.ascends = left < right;
      item /= static_cast<std::size_t>(std::abs(left - right) + 1);
    }
    if (item > 1) made.item_width = item;
    made.lowest_index = std::min(left, right);
    if (made.is_nested) made.has_order = made.has_indices = false;
  }
  if (declared.size() != netlist.ports.size())
    fail("Weft does not follow ports that are interfaces");
  netlist.ports = std::move(declared);
  const auto renumber = [&](Signal& bits) {
    for (Bit& bit : bits) bit.source = bit.kind == Bit::of_port ? places[bit.source] : bit.source;
  };
  for (Port& port : netlist.ports) renumber(port.bits);
  for (Cell& cell : netlist.cells) {
    for (auto& [input, bits] : cell.signals) renumber(bits);
  }
}

}  // namespace weft::rtl
