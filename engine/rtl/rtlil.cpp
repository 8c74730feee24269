// Reads RTLIL, Yosys's own text. Unlike its JSON, that keeps each assignment, so a wire with two
// drivers is seen as one. Any statement that is not known is an error.
#include <algorithm>
#include <unordered_map>
#include <utility>

#include "engine/rtl/netlist.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft::rtl {
namespace {

class RtlilReader {
 public:
  RtlilReader(std::string_view text, const words::Limits& limits) : rest_(text), limits_(limits) {}

  Netlist run() {
    bool has_module = false;
    while (next_line()) {
      const std::string_view word = take();
      if (word != "module") {
        require(is_among(word, "autoidx attribute"));
      } else if (take().substr(1) == outer_module) {
        while (next_line() && whole_line_ != "end") line_ = {};
      } else {
        require(!std::exchange(has_module, true));
        read_module();
      }
    }
    require(has_module);
    return finish();
  }

 private:
  struct Wire {
    std::uint32_t first, width;
    bool is_public;
  };
  // A bit of a wire. While the text is read, signals name these as if they were undriven.
  struct Net {
    Bit driver;
    Bit::Kind initial = Bit::unknown;
    bool is_driven = false, is_resolved = false;
  };

  void require(bool holds) const {
    if (!holds) fail("Weft cannot read Yosys's output at {}", quote(trim(whole_line_)));
  }
  void make_room(std::uint64_t bits) {
    bytes_ = saturating_add(bytes_, saturating_multiply(bits, 2 * sizeof(Net)));
    if (bytes_ > std::min<std::uint64_t>(limits_.memory, std::uint64_t{1} << 36))
      throw Undecided{"the netlist passes the memory budget (see --memory)"};
  }

  bool next_line() {
    do {
      if (rest_.empty()) return false;
      whole_line_ = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(rest_.size(), whole_line_.size() + 1));
      line_ = trim(whole_line_);
    } while (line_.empty() || line_[0] == '#');
    if (++lines_ % 4096 == 0) limits_.control.poll();
    return true;
  }
  std::string_view peek() const { return line_.substr(0, line_.find(' ')); }
  std::string_view take() {
    const std::string_view word = peek();
    require(!word.empty());
    line_ = trim(line_.substr(word.size()));
    return word;
  }
  std::int64_t integer(std::string_view text) const {
    const std::optional<std::int32_t> value = number_in<std::int32_t>(text);
    require(value.has_value());
    return value.value_or(0);
  }
  std::uint32_t count(std::string_view text) const {
    require(integer(text) >= 0);
    return static_cast<std::uint32_t>(integer(text));
  }

  // As 5, or 4'01x0. Digits that are left out repeat the first, unless that is a 1.
  Signal constant(std::string_view word) {
    const std::size_t tick = word.find('\'');
    Signal bits;
    if (tick == npos) {
      for (int i = 0; i < 32; ++i)
        bits.push_back({(integer(word) >> i & 1) != 0 ? Bit::one : Bit::zero});
      return bits;
    }
    const std::uint32_t width = count(word.substr(0, tick));
    make_room(width);
    word.remove_prefix(word.substr(tick).starts_with("'s") ? tick + 2 : tick + 1);
    require(word.find_first_not_of("01xzm-") == npos && (width == 0 || !word.empty()));
    for (auto digit = word.rbegin(); digit != word.rend(); ++digit)
      bits.push_back({*digit == '0' ? Bit::zero : *digit == '1' ? Bit::one : Bit::unknown});
    bits.resize(width, {width > 0 && bits.back().is_constant() ? Bit::zero : Bit::unknown});
    return bits;
  }

  Signal piece() {
    const std::string_view word = take();
    if (word[0] != '\\' && word[0] != '$') return constant(word);
    const auto found = numbers_.find(word);
    require(found != numbers_.end());
    std::uint32_t low = 0, end = wires_[found->second].width;
    if (line_.starts_with('[')) {
      std::string_view range = take().substr(1);
      require(range.ends_with(']'));
      range.remove_suffix(1);
      low = count(range.substr(range.find(':') + 1));
      end = count(range.substr(0, range.find(':'))) + 1;
      require(low < end && end <= wires_[found->second].width);
    }
    make_room(end - low);
    Signal bits;
    for (; low < end; ++low) bits.push_back({Bit::undriven, found->second, low});
    return bits;
  }

  Signal signal() {
    if (peek() != "{") return piece();
    Signal from_top;
    for (take(); peek() != "}";) {
      const Signal part = piece();
      from_top.insert(from_top.end(), part.rbegin(), part.rend());
    }
    take();
    return {from_top.rbegin(), from_top.rend()};
  }

  Net& net(const Bit& bit) { return nets_[wires_[bit.source].first + bit.offset]; }

  void drive(const Bit& target, const Bit& driver) {
    if (target.kind != Bit::undriven) fail("the design assigns to a constant");
    Net& own = net(target);
    if (std::exchange(own.is_driven, true) && own.driver != driver) {
      contested_.emplace_back(target, driver);
    } else {
      own.driver = driver;
    }
  }
  void connect(const Signal& targets, const Signal& drivers) {
    require(targets.size() == drivers.size());
    for (std::size_t i = 0; i < targets.size(); ++i) drive(targets[i], drivers[i]);
  }

  void read_wire(const Signal& initial) {
    std::uint32_t width = 1, position = 0;
    Port port{"", Port::both};
    while (peek() != line_) {
      const std::string_view word = take();
      require(is_among(word, "width offset upto signed input output inout"));
      if (word == "width") width = count(take());
      if (word == "offset") port.lowest_index = integer(take());
      port.ascends = port.ascends || word == "upto";
      port.is_signed = port.is_signed || word == "signed";
      if (!is_among(word, "input output inout")) continue;
      port.direction = word == "input" ? Port::input : word == "output" ? Port::output : Port::both;
      position = count(take());
    }
    const std::string_view name = take();
    const auto number = static_cast<std::uint32_t>(wires_.size());
    require(numbers_.emplace(name, number).second);
    make_room(width + name.size());
    // GHDL numbers the nets that have no name.
    const bool is_public =
        name[0] == '\\' &&
        (position > 0 || name.find_first_of("0123456789", name.find_last_of(".\\")) !=
                             name.find_last_of(".\\") + 1);
    wires_.push_back({static_cast<std::uint32_t>(nets_.size()), width, is_public});
    netlist_.wires.push_back((is_public ? "" : "$") + std::string(name.substr(1)));
    for (std::uint32_t i = 0; i < width; ++i) {
      nets_.push_back(
          {{Bit::undriven, number, i}, i < initial.size() ? initial[i].kind : Bit::unknown});
      if (position > 0) port.bits.push_back({Bit::undriven, number, i});
    }
    port.name = netlist_.wires.back();
    if (position > 0 && width > 0) require(ports_.emplace(position, std::move(port)).second);
  }

  void read_cell(std::string place) {
    Cell cell{std::string(take()), std::move(place)};
    if (cell.type[0] != '$' || cell.type.starts_with("$paramod"))
      fail("the module {} has no body", quote(cell.type.substr(1)));
    Signal outputs;
    for (next_line(); peek() != "end"; require(next_line())) {
      const std::string_view word = take();
      require(is_among(word, "parameter connect"));
      while (is_among(peek(), "signed real unsized")) take();
      const std::string name(take().substr(1));
      if (word == "parameter" && (line_.starts_with('"') || name.ends_with("WIDTH"))) continue;
      if (word == "connect" &&
          (is_among(name, "Y Q") || (name == "DATA" && cell.type.starts_with("$memrd")))) {
        outputs = signal();
      } else {
        cell.signals.emplace_back(name, signal());
      }
    }
    if (outputs.empty()) return;
    if (cell.type == "$buf") return connect(outputs, cell["A"]);
    cell.wire = outputs[0].source;
    for (const Bit& bit : outputs) {
      drive(bit, {Bit::of_cell, static_cast<std::uint32_t>(netlist_.cells.size()), cell.width++});
      if (!cell["D"].empty()) cell.initial.push_back({net(bit).initial});
    }
    netlist_.cells.push_back(std::move(cell));
  }

  // "top.v:9.3-9.40|cell.v:4.11-4.16" becomes "cell.v:4", in whichever order the two come.
  static std::string place_in(std::string_view sources) {
    std::string_view best;
    for (const std::string_view source : split(sources.substr(1, sources.size() - 2), '|')) {
      const std::string_view own = source.substr(0, source.find('.', source.rfind(':')));
      if (!own.ends_with(":0")) best = own;
    }
    return std::string(best);
  }

  void read_module() {
    Signal initial;
    std::string place;
    for (next_line(); whole_line_ != "end"; require(next_line())) {
      const std::string_view word = take();
      if (word == "attribute") {
        const std::string_view name = take();
        if (name == "\\init") initial = constant(take());
        if (name == "\\src" && line_.size() > 1) place = place_in(line_);
        continue;
      }
      require(is_among(word, "wire cell connect parameter memory"));
      if (word == "wire") read_wire(initial);
      if (word == "cell") read_cell(place);
      if (word == "connect") {
        const Signal targets = signal();
        connect(targets, signal());
      }
      initial.clear();
      place.clear();
    }
  }

  // Yosys makes one net of a wire and all that drives it, and may read any of those in its place.
  // Where it has read a constant, that cannot be told any more.
  void mark_contested() {
    std::vector<std::pair<Bit, std::uint32_t>> marked;
    std::vector<bool> is_marked(nets_.size());
    for (const auto& [target, driver] : contested_) {
      for (Bit bit : {target, driver}) {
        for (; bit.kind == Bit::undriven && !is_marked[wires_[bit.source].first + bit.offset];
             bit = net(bit).driver) {
          is_marked[wires_[bit.source].first + bit.offset] = true;
          marked.emplace_back(bit, target.source);
        }
        if (bit.is_constant())
          fail("the wire {} has several drivers, or goes both ways",
               quote(netlist_.wires[target.source]));
      }
    }
    for (const auto& [bit, wire] : marked) net(bit) = {{Bit::contested, wire}, Bit::unknown, true};
  }

  Bit resolved(Bit bit) {
    std::vector<Net*>& path = path_;
    path.clear();
    while (bit.kind == Bit::undriven) {
      Net& own = net(bit);
      if (std::exchange(own.is_resolved, true)) {
        bit = own.driver;
        break;
      }
      path.push_back(&own);
      // A variable that is never assigned keeps its first value.
      bit = own.is_driven || own.initial == Bit::unknown ? own.driver : Bit{own.initial};
    }
    for (Net* own : path) own->driver = bit;
    return bit;
  }

  Netlist finish() {
    for (auto& [position, port] : ports_) {
      const auto number = static_cast<std::uint32_t>(netlist_.ports.size());
      for (const Bit& bit : port.bits) {
        if (port.direction == Port::input) drive(bit, {Bit::of_port, number, bit.offset});
        if (port.direction == Port::both) contested_.emplace_back(bit, Bit());
      }
      netlist_.ports.push_back(std::move(port));
    }
    mark_contested();
    const auto resolve = [&](Signal& bits) {
      for (Bit& bit : bits) bit = resolved(bit);
    };
    for (Port& port : netlist_.ports) resolve(port.bits);
    for (Cell& cell : netlist_.cells) {
      for (auto& [name, bits] : cell.signals) resolve(bits);
    }
    // Messages name a cell by a wire that the user knows.
    for (std::uint32_t wire = 0; wire < wires_.size(); ++wire) {
      const Bit bit = wires_[wire].is_public && wires_[wire].width > 0
                          ? resolved({Bit::undriven, wire})
                          : Bit();
      if (bit.kind == Bit::of_cell && !wires_[netlist_.cells[bit.source].wire].is_public)
        netlist_.cells[bit.source].wire = wire;
    }
    return std::move(netlist_);
  }

  std::string_view rest_, whole_line_, line_;
  const words::Limits& limits_;
  std::uint64_t lines_ = 0, bytes_ = 0;
  Netlist netlist_;
  std::unordered_map<std::string_view, std::uint32_t> numbers_;  // of the wires
  std::vector<Wire> wires_;
  std::vector<Net> nets_;
  std::map<std::uint32_t, Port> ports_;
  std::vector<std::pair<Bit, Bit>> contested_;  // with the second driver
  std::vector<Net*> path_;
};

}  // namespace

const Signal& Cell::operator[](std::string_view name) const {
  static const Signal none;
  for (const auto& [own, bits] : signals) {
    if (own == name) return bits;
  }
  return none;
}

bool Cell::is_set(std::string_view parameter) const {
  return std::ranges::count((*this)[parameter], Bit::one, &Bit::kind) > 0;
}

Netlist read_rtlil(std::string_view text, const words::Limits& limits) {
  return RtlilReader(text, limits).run();
}

}  // namespace weft::rtl
