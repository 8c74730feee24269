// Finds the roles of the ports: first from the options, then from names, widths and comparisons.
#include <algorithm>

#include "engine/hardware/layout.hpp"
#include "engine/io/code/callees.hpp"
#include "engine/model/question.hpp"
#include "engine/rtl/unroll.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::hardware {
namespace {

using cells::KeyType;
using code::says;
using rtl::Port;
using Fields = std::vector<Field>;

std::size_t bits_in(const Fields& fields) {
  std::size_t bits = 0;
  for (const Field& field : fields) bits += field.width;
  return bits;
}

std::uint32_t widest(const Fields& fields) {
  return fields.empty() ? 0 : std::ranges::max(fields, {}, &Field::width).width;
}

// What most of the design's comparisons of two variables are like.
struct Comparisons {
  explicit Comparisons(const rtl::Netlist& netlist) {
    std::map<std::size_t, std::size_t> counts;
    std::size_t with_sign = 0, all = 0;
    const auto varies = [](const rtl::Signal& bits) {
      return !std::ranges::all_of(bits, &rtl::Bit::is_constant);
    };
    for (const rtl::Cell& cell : netlist.cells) {
      if (!is_among(cell.type, "$lt $le $gt $ge $sub") || !varies(cell["A"]) || !varies(cell["B"]))
        continue;
      exist = true;
      if (cell.type == "$sub") continue;
      ++all;
      // Zeros or a sign may have been put on top.
      const rtl::Signal& bits = cell["A"];
      auto own = static_cast<std::uint32_t>(bits.size());
      while (own > 1 && (bits[own - 1].kind == rtl::Bit::zero || bits[own - 1] == bits[own - 2]))
        --own;
      with_sign +=
          cell.is_set("A_SIGNED") && cell.is_set("B_SIGNED") && !bits.back().is_constant() ? 1 : 0;
      if (++counts[own] > counts[width]) width = own;
    }
    are_signed = 2 * with_sign > all;
  }
  bool exist = false, are_signed = false;
  std::uint32_t width = 0;
};

class PortFinder {
 public:
  PortFinder(const rtl::Netlist& netlist, const Options& options, Layout& layout)
      : ports_(netlist.ports),
        netlist_(netlist),
        options_(options),
        layout_(layout),
        comparisons_(netlist) {
    for (const Port& port : ports_) is_taken_.emplace_back(port.bits.size());
  }

  void run() {
    hold_ports();
    Fields in = named("--in", options_.in, Port::input),
           out = named("--out", options_.out, Port::output),
           payload_in = named("--payload-in", options_.payload_in, Port::input),
           payload_out = named("--payload-out", options_.payload_out, Port::output);
    find_clocks();
    constexpr std::string_view of_payloads = "payload payloads label labels tag tags";
    if (payload_in.empty() && payload_out.empty() &&
        !free_ports(Port::input, of_payloads).empty()) {
      payload_in = taken(free_ports(Port::input, of_payloads));
      payload_out = taken(free_ports(Port::output, of_payloads));
    }
    const Fields may_enter = in.empty() ? likely(Port::input) : in,
                 may_leave = out.empty() ? likely(Port::output) : out;
    if (may_enter.empty() || may_leave.empty())
      fail("{} has no {} that could be keys (see --top, --in and --out)", netlist_.top,
           may_enter.empty() ? "inputs" : "outputs");
    const std::uint32_t width = key_width(may_enter, may_leave);
    if (in.empty()) in = taken(fitting(may_enter, width, "--in"));
    if (out.empty()) out = taken(fitting(may_leave, width, "--out"));
    layout_.keys = cut(in, width);
    layout_.results = cut(out, width);
    note_the_rest();
    if (options_.inputs.value_or(layout_.keys.size()) != layout_.keys.size())
      fail("the design has {} keys, but --inputs says {}", layout_.keys.size(),
           options_.inputs.value_or(0));
    choose_property(width);
    choose_type(in, width);
    if (!payload_in.empty() || !payload_out.empty() || !options_.payload.empty())
      add_payloads(payload_in, payload_out);
  }

 private:
  Field whole(std::size_t port) const {
    return {static_cast<std::uint32_t>(port), 0,
            static_cast<std::uint32_t>(ports_[port].bits.size())};
  }

  std::optional<std::size_t> port_named(std::string_view name) const {
    for (std::size_t i = 0; i < ports_.size(); ++i) {
      if (ports_[i].name == name ||
          (netlist_.is_vhdl && lower_case(ports_[i].name) == lower_case(name)))
        return i;
    }
    return std::nullopt;
  }

  Fields taken(Fields fields) {
    for (const Field& field : fields) {
      for (std::uint32_t i = field.offset; i < field.offset + field.width; ++i) {
        if (is_taken_[field.port][i])
          fail("the port {} is given two roles", quote(ports_[field.port].name));
        is_taken_[field.port][i] = true;
      }
    }
    return fields;
  }

  void hold_ports() {
    std::vector<std::string> held;
    for (const auto& [name, value] : options_.request.settings) {
      if (std::ranges::count(netlist_.parameters, name, &rtl::Settings::value_type::first) > 0)
        continue;
      const std::optional<std::size_t> port = port_named(name);
      if (!port || ports_[*port].direction != Port::input)
        fail("--set {}: {} has no such parameter or input", name, netlist_.top);
      layout_.held[taken({whole(*port)})[0].port] = levels_for(ports_[*port], value);
      held.push_back(fmt::format("{} = {}", name, value));
    }
    layout_.assumptions = netlist_.assumptions;
    if (!held.empty()) layout_.assumptions.push_back(join(held, ", ") + " in every cycle");
  }

  Field stretch(std::size_t number, std::string_view range, std::string_view option) const {
    const Port& port = ports_[number];
    if (!port.has_indices)
      fail("{}: Weft cannot tell the indices of {}, and so takes it only whole", option, port.name);
    const auto first = number_in<std::int32_t>(range.substr(0, range.find(':'))),
               second = number_in<std::int32_t>(range.substr(range.find(':') + 1));
    const auto size = static_cast<std::int64_t>(port.bits.size());
    const auto scale = static_cast<std::int64_t>(std::max<std::size_t>(port.item_width, 1));
    const std::int64_t low = (std::min(first, second).value_or(0) - port.lowest_index) * scale,
                       end = (std::max(first, second).value_or(0) - port.lowest_index + 1) * scale;
    if (!first || !second || low < 0 || end > size)
      fail("{}: {} has no part [{}]", option, port.name, range);
    return {static_cast<std::uint32_t>(number),
            static_cast<std::uint32_t>(port.ascends ? size - end : low),
            static_cast<std::uint32_t>(end - low)};
  }

  Fields named(std::string_view option, const std::string& list, Port::Direction direction) {
    Fields fields;
    for (std::string_view item :
         list.empty() ? std::vector<std::string_view>() : split(list, ',')) {
      item = trim(item);
      const std::size_t bracket = item.ends_with(']') ? item.find('[') : npos;
      const std::optional<std::size_t> port = port_named(item.substr(0, bracket));
      if (!port) fail_unknown("port", item.substr(0, bracket), names_of(ports_));
      if (ports_[*port].direction != direction)
        fail("{}: {} is no {}", option, ports_[*port].name,
             direction == Port::input ? "input" : "output");
      fields.push_back(
          bracket == npos
              ? whole(*port)
              : stretch(*port, item.substr(bracket + 1, item.size() - bracket - 2), option));
    }
    return taken(fields);
  }

  void find_clocks() {
    std::vector<bool> is_clock(ports_.size());
    for (const rtl::Cell& cell : netlist_.cells) {
      if (const auto clock = rtl::clock_of(netlist_, cell)) is_clock[clock->port] = true;
    }
    for (const Field& port : free_ports(Port::input, "clk clock aclk")) {
      if (port.width == 1 && !says(ports_[port.port].name, "en ena enable ce"))
        is_clock[port.port] = true;
    }
    for (std::size_t port = 0; port < ports_.size(); ++port) {
      if (is_clock[port]) layout_.clocks.push_back(taken({whole(port)})[0].port);
    }
  }

  Fields free_ports(Port::Direction direction, std::string_view words = "") const {
    Fields fields;
    for (std::size_t i = 0; i < ports_.size(); ++i) {
      if (ports_[i].direction == direction && std::ranges::count(is_taken_[i], true) == 0 &&
          (words.empty() || says(ports_[i].name, words)))
        fields.push_back(whole(i));
    }
    return fields;
  }

  Fields likely(Port::Direction direction) const {
    Fields fields = free_ports(direction);
    const bool has_wide = widest(fields) > 1;
    std::erase_if(fields, [&](const Field& port) {
      const std::string& name = ports_[port.port].name;
      return (direction == Port::output && says(name, "err error errors fault mismatch warn")) ||
             (port.width == 1 && (has_wide || says(name,
                                                   "rst rstn nrst reset resetn aresetn en ena "
                                                   "enable ce valid vld ready done start")));
    });
    return fields;
  }

  bool is_asked_to_vote() const {
    using Kind = Property::Kind;
    const Kind kind = options_.property.value_or(Property::sorts()).kind();
    return kind == Kind::majority || kind == Kind::threshold || kind == Kind::approx_majority;
  }

  std::uint32_t key_width(const Fields& in, const Fields& out) const {
    if (!options_.type.empty()) return KeyType::parse(options_.type).width;
    const auto divides = [&](std::size_t width) {
      return width > 0 && widest(in) % width == 0 && width < bits_in(in);
    };
    const auto all = static_cast<std::uint32_t>(bits_in(in));
    if (options_.inputs > 0 && all % options_.inputs.value_or(1) == 0)
      return static_cast<std::uint32_t>(all / options_.inputs.value_or(1));
    if (is_asked_to_vote() || (in.size() > 1 && widest(in) == widest(out)) || widest(in) == 1)
      return std::min(widest(in), widest(out));
    for (const std::size_t width :
         {ports_[in[0].port].item_width, std::size_t{comparisons_.width},
          std::size_t{in.size() > 1 ? widest(in) : 0}, std::size_t{widest(out)}}) {
      if (divides(width)) return static_cast<std::uint32_t>(width);
    }
    fail("say with --type how wide the keys in {} are, as in --type uint8",
         ports_[in[0].port].name);
  }

  Fields fitting(Fields fields, std::uint32_t width, std::string_view option) const {
    std::vector<std::string> names;
    for (const Field& port : fields)
      names.push_back(fmt::format("{} ({} bits)", ports_[port.port].name, port.width));
    std::erase_if(fields, [&](const Field& port) { return port.width % width != 0; });
    if (fields.empty() || bits_in(fields) != fields.size() * widest(fields))
      fail("say with {} which ports have the keys of {} bits: {}", option, width,
           join(names, ", "));
    return fields;
  }

  // From the lowest index up.
  Fields cut(const Fields& stretches, std::uint32_t width) const {
    Fields fields;
    for (const Field& own : stretches) {
      if (width == 0 || own.width % width != 0)
        fail("{} has {} bits, which are no whole number of values of {} (see --type)",
             ports_[own.port].name, own.width, width);
      const Port& port = ports_[own.port];
      if (own.width > width && (!port.has_order || port.item_width > width))
        layout_.assumptions.push_back(
            fmt::format("the values in {} count from {}", port.name,
                        port.ascends ? "left to right" : "right to left"));
      for (std::uint32_t at = 0; at < own.width; at += width)
        fields.push_back({own.port,
                          own.offset + (ports_[own.port].ascends ? own.width - width - at : at),
                          width});
    }
    return fields;
  }

  void note_the_rest() {
    for (std::uint32_t port = 0; port < ports_.size(); ++port) {
      if (std::ranges::count(is_taken_[port], false) > 0)
        (ports_[port].direction == Port::input ? layout_.spare : layout_.unchecked).push_back(port);
    }
    if (!std::ranges::all_of(layout_.spare, [&](std::uint32_t port) {
          return ports_[port].bits.size() == 1 &&
                 says(ports_[port].name, "rst rstn reset resetn valid");
        }))
      layout_.fail_for_spare_inputs(netlist_);
  }

  void choose_property(std::uint32_t width) {
    const std::size_t n = layout_.keys.size(), results = layout_.results.size();
    if (n > most_keys) fail("the limit is {} keys, and the design has {}", most_keys, n);
    std::optional<Property>& property = layout_.property = options_.property;
    const std::string& first = ports_[layout_.results[0].port].name;
    if (!property && results == 1 && n > 1) {
      property = code::rank_promised(first, n);
      if (!property && !code::sounds_like_a_median(first))
        property = code::rank_promised(netlist_.top, n);
      if (!property &&
          (width == 1 || !comparisons_.exist ||
           says(netlist_.top, "vote voter majority maj tmr")) &&
          !code::sounds_like_a_median(netlist_.top) && !code::sounds_like_a_median(first))
        property = Property::majority();
    }
    if (!property && results == n && layout_.results[0].port != layout_.results.back().port &&
        says(first, "max maximum high hi h largest greatest big"))
      property = Property::sorts_descending();
    if (!property && results == 2 && n > 2 && n % 2 == 0 &&
        code::sounds_like_a_median(netlist_.top))
      property = Property::median();
    const Network empty(n, {});
    const Question question(empty, property.value_or(Property::sorts()));
    if (results != n && results != (property ? question.outputs().count : 1))
      fail("the design has {} keys and {} results{} (see --out and --property)", n, results,
           property
               ? fmt::format(", but {} is about {}", property->name(), question.outputs().count)
               : "");
    layout_.is_vote = results == 1 && question.is_vote() &&
                      (width == 1 || is_asked_to_vote() || property == Property::majority());
  }

  void choose_type(const Fields& in, std::uint32_t width) {
    if (layout_.is_vote) return void(layout_.type = {KeyType::unsigned_, 1});
    if (width > 64)
      fail("keys have at most 64 bits, and these have {} (see --type and --in)", width);
    const Port& port = ports_[in[0].port];
    const bool is_declared = port.is_integer || port.definition.starts_with("unsigned");
    const bool has_sign =
        width > 1 && (port.is_signed || (comparisons_.are_signed && !is_declared));
    if (port.is_integer)
      layout_.assumptions.push_back(
          fmt::format("any value of {} bits is a key, whatever the range of {}", width, port.name));
    layout_.type = options_.type.empty()
                       ? KeyType{has_sign ? KeyType::signed_ : KeyType::unsigned_, width}
                       : KeyType::parse(options_.type);
    if (layout_.type.name() == "int1") fail("keys of one bit have no sign: use uint1");
    if (options_.type.empty())
      layout_.assumptions.push_back(
          fmt::format("the keys are {} (--type overrides)", layout_.type.name()));
  }

  void add_payloads(const Fields& in, const Fields& out) {
    if (in.empty() || out.empty() || layout_.is_vote)
      fail("payloads need both --payload-in and --payload-out, and a design that orders keys");
    const std::size_t width = bits_in(in) / layout_.keys.size();
    if (width == 0 || width > 64 || bits_in(in) != width * layout_.keys.size() ||
        bits_in(out) != width * layout_.results.size())
      fail(
          "{} bits of payloads go in with {} keys, and {} come out with {}: each needs one, of up "
          "to 64 bits",
          bits_in(in), layout_.keys.size(), bits_in(out), layout_.results.size());
    if (!options_.payload.empty() && KeyType::parse(options_.payload).width != width)
      fail("the payloads have {} bits, but --payload says {}", width, options_.payload);
    layout_.payload_type = {KeyType::unsigned_, static_cast<unsigned>(width)};
    layout_.payloads = cut(in, static_cast<std::uint32_t>(width));
    layout_.payload_results = cut(out, static_cast<std::uint32_t>(width));
  }

  static constexpr std::size_t most_keys = 1 << 16;

  const std::vector<Port>& ports_;
  const rtl::Netlist& netlist_;
  const Options& options_;
  Layout& layout_;
  const Comparisons comparisons_;
  std::vector<std::vector<bool>> is_taken_;  // by port and bit
};

}  // namespace

Layout::Layout(const rtl::Netlist& netlist, const Options& options) {
  PortFinder(netlist, options, *this).run();
}

}  // namespace weft::hardware
