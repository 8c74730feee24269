#include "engine/hardware/layout.hpp"

#include <algorithm>
#include <set>

#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::hardware {

using rtl::Port;

Levels levels_of(std::uint64_t number, std::size_t width) {
  Levels levels;
  for (std::size_t i = 0; i < width; ++i) levels += (number >> i & 1) != 0 ? '1' : '0';
  return levels;
}

std::uint64_t number_of(const Levels& levels) {
  std::uint64_t number = 0;
  for (auto level = levels.rbegin(); level != levels.rend(); ++level)
    number = 2 * number + (*level == '1' ? 1 : 0);
  return number;
}

Levels levels_for(const Port& port, const std::string& given) {
  std::string text = lower_case(given);
  std::erase(text, '_');
  if (is_among(text, "true false")) text = text == "true" ? "1" : "0";
  const std::size_t width = port.bits.size();
  if (text == "'0" || text == "'1") return Levels(width, text[1]);
  bool is_negative = text.starts_with('-');
  text.erase(0, is_negative ? 1 : 0);
  if (text.starts_with("0x") || text.starts_with("0b")) text[0] = '\'';
  const std::size_t mark = text.find('\'');
  const bool has_sign = mark != npos && text[mark + 1] == 's';
  if (has_sign) text.erase(mark + 1, 1);
  const char radix = mark != npos ? text[mark + 1] : 'd';
  auto size = number_in<std::uint64_t>(
      mark != npos ? text.substr(std::min(mark + 2, text.size())) : text, radix == 'b'   ? 2
                                                                          : radix == 'o' ? 8
                                                                          : radix == 'd' ? 10
                                                                                         : 16);
  // Verilog would cut a literal to its own width.
  const std::uint64_t own = mark == npos || mark == 0
                                ? (has_sign ? 32 : 64)
                                : parse_unsigned(text.substr(0, mark)).value_or(0);
  if (own == 0 || std::string_view("bodhx").find(radix) == npos ||
      (own < 64 && size.value_or(0) >> own != 0))
    size.reset();
  if (size && has_sign && own <= 64 && *size >> (own - 1) != 0) {
    size = -*size & words::ones(static_cast<unsigned>(own));
    is_negative = !is_negative;
  }
  if (!size || (width < 64 && (is_negative ? *size > words::sign_bit(static_cast<unsigned>(width))
                                           : *size >> width != 0)))
    fail("--set {}: {} is no value of {} bit{}", port.name, quote(given), width,
         width == 1 ? "" : "s");
  Levels levels(width, is_negative && *size != 0 ? '1' : '0');
  for (std::size_t i = 0; i < std::min<std::size_t>(width, 64); ++i)
    levels[i] = ((is_negative ? -*size : *size) >> i & 1) != 0 ? '1' : '0';
  return levels;
}

std::string Layout::names_of(const rtl::Netlist& netlist, std::span<const Field> fields) const {
  std::vector<std::string> names;
  while (!fields.empty()) {
    const Field& first = fields[0];
    const Port& port = netlist.ports[first.port];
    const auto from_lowest_index = [&](const Field& field) {
      return static_cast<std::int64_t>(port.ascends ? port.bits.size() - field.offset - field.width
                                                    : field.offset);
    };
    std::size_t run = 0;
    while (run < fields.size() && fields[run].port == first.port &&
           from_lowest_index(fields[run]) == std::ssize(fields.first(run)) * first.width)
      ++run;
    const bool is_whole = run * first.width == port.bits.size();
    const auto scale = static_cast<std::int64_t>(std::max<std::size_t>(port.item_width, 1));
    const std::int64_t low = from_lowest_index(first) / scale + port.lowest_index,
                       high = low + first.width / scale - 1;
    names.push_back(is_whole            ? port.name
                    : !port.has_indices ? fmt::format("{}[bits {}:{} from the right]", port.name,
                                                      first.offset + first.width - 1, first.offset)
                    : low >= high       ? fmt::format("{}[{}]", port.name, low)
                                  : fmt::format("{}[{}:{}]", port.name, port.ascends ? low : high,
                                                port.ascends ? high : low));
    fields = fields.subspan(is_whole ? run : 1);
  }
  return join(names, ", ");
}

std::vector<std::uint32_t> Layout::result_ports() const {
  std::set<std::uint32_t> ports;
  for (const std::vector<Field>* list : {&results, &payload_results}) {
    for (const Field& field : *list) ports.insert(field.port);
  }
  return {ports.begin(), ports.end()};
}

void Layout::fail_for_spare_inputs(const rtl::Netlist& netlist) const {
  std::vector<std::string> names, settings;
  for (const std::uint32_t port : spare) {
    names.push_back(netlist.ports[port].name);
    settings.push_back(fmt::format("--set {}=VALUE", names.back()));
  }
  fail("{} {} left over: hold {} with {}, or name {} in --in or --payload-in",
       spare.size() == 1 ? "the input" : "the inputs",
       join(names, ", ") + (spare.size() == 1 ? " is" : " are"), spare.size() == 1 ? "it" : "them",
       join(settings, " "), spare.size() == 1 ? "it" : "them");
}

}  // namespace weft::hardware
