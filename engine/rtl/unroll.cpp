#include "engine/rtl/unroll.hpp"

#include <algorithm>

#include "engine/support/fail.hpp"
#include "engine/support/random.hpp"
#include "engine/support/text.hpp"

namespace weft::rtl {
namespace {

using words::Op;

// A chain of cells may be longer than the call stack is deep. This unwinds it, and the work goes on
// from the explicit stack.
struct TooDeep {};
constexpr std::size_t deepest_calls = 100;

bool is_register(const Cell& cell) {
  return is_among(cell.type, "$dff $dffe $adff $adffe $aldff $aldffe $dffsr $dffsre");
}

}  // namespace

std::optional<Clock> clock_of(const Netlist& netlist, const Cell& cell) {
  if (cell["CLK"].size() != 1) return std::nullopt;
  Bit bit = cell["CLK"][0];
  bool rises = cell.is_set("CLK_POLARITY");
  for (int steps = 0; steps < 64 && bit.kind == Bit::of_cell && bit.offset == 0; ++steps) {
    const Cell& gate = netlist.cells[bit.source];
    if (!is_among(gate.type, "$not $logic_not $pos") || gate["A"].size() != 1) break;
    rises = rises == (gate.type == "$pos");
    bit = gate["A"][0];
  }
  return bit.kind == Bit::of_port ? std::optional(Clock{bit.source, bit.offset, rises})
                                  : std::nullopt;
}

Unroller::Unroller(const Netlist& netlist, words::Graph& graph, Input input,
                   const words::Limits& limits, std::optional<std::uint32_t> start)
    : netlist_(netlist),
      graph_(graph),
      input_(std::move(input)),
      limits_(limits),
      start_(start),
      pruner_(graph, limits) {}

std::size_t Unroller::Hash::operator()(const Part& part) const {
  return mix(mix(std::uint64_t{part.cell} << 32 | part.offset) +
             (std::uint64_t{part.age} << 8 | part.width));
}

Word Unroller::now(std::span<const Bit> bits) {
  for (;;) {
    try {
      depth_ = 0;
      while (!stack_.empty()) finish_latest();
      return read(bits, 0);
    } catch (const TooDeep&) {
      continue;
    }
  }
}

Word Unroller::unknown(unsigned width, Origin::Kind kind, std::string name) {
  origins.push_back({kind, std::move(name)});
  return graph_.unknown(width);
}

std::string Unroller::name_of(const Cell& cell) const {
  const std::string& wire = netlist_.wires[cell.wire];
  return wire[0] != '$' || cell.place.empty() ? wire : "at " + cell.place;
}

Word Unroller::read(std::span<const Bit> bits, std::uint32_t age) {
  if (bits.empty() || bits.size() > 64) fail("a cell of Yosys's output lacks an input");
  oldest = std::max(oldest, age);
  std::optional<Word> word;
  for (std::size_t at = 0; at < bits.size();) {
    const Bit& first = bits[at];
    if (at > 0 && first == bits[at - 1] && first.kind >= Bit::of_port) {
      while (at < bits.size() && bits[at] == first) ++at;
      word = graph_.extend(word.value(), static_cast<unsigned>(at), true);
      continue;
    }
    unsigned width = 0;
    std::uint64_t ones = 0;
    for (; at < bits.size(); ++at, ++width) {
      const Bit& bit = bits[at];
      if (first.is_constant()          ? !bit.is_constant()
          : first.kind == Bit::unknown ? bit.kind != Bit::unknown
                                       : bit != Bit{first.kind, first.source, first.offset + width})
        break;
      ones |= std::uint64_t{bit.kind == Bit::one} << width;
    }
    if (first.kind == Bit::contested)
      fail("the wire {} has several drivers, or goes both ways",
           quote(netlist_.wires[first.source]));
    const Word piece =
        first.is_constant()          ? Word::of(ones, width)
        : first.kind == Bit::of_cell ? value_of({first.source, first.offset, width, age})
        : first.kind == Bit::of_port ? input_(first, width, age)
        : first.kind == Bit::undriven
            ? unknown(width, Origin::undriven, netlist_.wires[first.source])
            : unknown(width, Origin::x,
                      stack_.empty() ? "" : netlist_.cells[stack_.back().cell].place);
    word = word ? graph_.apply(Op::join, piece, *word) : piece;
  }
  return word.value();
}

// In a proof, a register closes a loop at any age.
Unroller::Part Unroller::key_while_open(Part part) const {
  if (!start_ && !netlist_.cells[part.cell]["CLK"].empty()) part.age = 0;
  return part;
}

Word Unroller::value_of(const Part& part) {
  if (const auto found = known_.find(part); found != known_.end()) return found->second;
  const auto [entry, is_new] = open_.emplace(key_while_open(part), stack_.size());
  if (!is_new) return cut_loop(part, entry->second);
  stack_.push_back(part);
  if (++depth_ > deepest_calls) throw TooDeep{};
  const Word word = finish_latest();
  --depth_;
  return word;
}

Word Unroller::finish_latest() {
  const Part part = stack_.back();
  const Cell& cell = netlist_.cells[part.cell];
  if (known_.size() % 1024 == 0) limits_.control.poll();
  // A node is also copied, and studied.
  constexpr std::uint64_t bytes_for_each_node = 128, bytes_for_each_part = 96;
  if (bytes_for_each_node * (graph_.size() + origins.size()) +
          bytes_for_each_part * (known_.size() + stack_.size()) >
      limits_.memory)
    throw Undecided{"unrolling the design passes the memory budget (see --memory)"};
  graph_.set_place(part.cell + 1);
  const Word word = is_register(cell) ? stored(part)
                    : cell.type == "$dlatch"
                        ? latched(part)
                        : Operator(*this, cell, part.offset, part.width, part.age).value();
  stack_.pop_back();
  open_.erase(key_while_open(part));
  if (!stack_.empty()) graph_.set_place(stack_.back().cell + 1);
  return known_[part] = word;
}

Word Unroller::cut_loop(const Part& part, std::size_t frame) {
  const auto loop = std::span(stack_).subspan(frame);
  const Cell& cell = netlist_.cells[part.cell];
  if (loop[0].age == part.age) {
    const auto named = std::ranges::find_if(loop, [&](const Part& own) {
      return netlist_.wires[netlist_.cells[own.cell].wire][0] != '$';
    });
    fail("there is a loop without a register, through the wire {}",
         quote(name_of(named != loop.end() ? netlist_.cells[named->cell] : cell)));
  }
  const bool only_holds = std::ranges::all_of(loop.subspan(1), [&](const Part& own) {
    return is_among(netlist_.cells[own.cell].type, "$mux $pmux $bwmux") && own.width == part.width;
  });
  return unknown(part.width, only_holds ? Origin::held : Origin::feedback, name_of(cell));
}

Word Unroller::stored(const Part& part) {
  const Cell& cell = netlist_.cells[part.cell];
  const std::optional<Clock> own = clock_of(netlist_, cell);
  if (!own || clock.value_or(*own) != *own)
    fail("the register {} has {}, and Weft follows one edge of one input", quote(name_of(cell)),
         own ? "a second clock or edge" : "a clock that the design makes itself");
  clock = own;
  const auto bits = [&](std::string_view name, std::uint32_t age) {
    const Signal& all = name.empty() ? cell.initial : cell[name];
    if (all.size() != cell.width) fail("a cell of Yosys's output lacks an input");
    return read(std::span(all).subspan(part.offset, part.width), age);
  };
  const auto active = [&](const std::string& name, const Word& level) {
    return cell.is_set(name + "_POLARITY") ? level : graph_.not_(level);
  };
  // What acts at once must be constant, or else a glitch would count.
  const auto steady = [&](const Word& control) {
    if (!control.is_constant() && !start_)
      fail("the asynchronous reset of the register {} is not constant", quote(name_of(cell)));
    return control;
  };
  const auto forced = [&](std::uint32_t age, const std::function<Word()>& otherwise) {
    if (!cell["SET"].empty()) {
      const Word set = steady(active("SET", bits("SET", age))),
                 clear = steady(active("CLR", bits("CLR", age)));
      return graph_.and_(graph_.or_(otherwise(), set), graph_.not_(clear));
    }
    const std::string name = cell["ARST"].empty() ? "ALOAD" : "ARST";
    const Word is_on = cell[name].empty() ? words::no : steady(active(name, read(cell[name], age)));
    if (is_on.is(0)) return otherwise();
    const Word value = bits(name == "ARST" ? "ARST_VALUE" : "AD", age);
    return is_on.is(1) ? steady(value) : graph_.select(is_on, value, otherwise());
  };
  const std::uint32_t before = part.age + 1;
  const auto loaded = [&] {
    const Word is_on = cell["EN"].empty() ? words::yes : active("EN", read(cell["EN"], before));
    if (is_on.is(1)) return bits("D", before);
    const Word kept = value_of({part.cell, part.offset, part.width, before});
    return is_on.is(0) ? kept : pruner_.select(is_on, bits("D", before), kept);
  };
  return forced(part.age, [&] {
    if (part.age != start_) return forced(before, loaded);
    return std::ranges::all_of(cell.initial, &Bit::is_constant)
               ? bits("", part.age)
               : unknown(part.width, Origin::start, name_of(cell));
  });
}

// A closed latch may have caught a glitch. Only a trace takes it to hold the last cycle's value.
Word Unroller::latched(const Part& part) {
  const Cell& cell = netlist_.cells[part.cell];
  if (cell["D"].size() != cell.width) fail("a cell of Yosys's output lacks an input");
  const Word level = read(cell["EN"], part.age);
  if (level.width != 1) fail("a cell of Yosys's output lacks an input");
  const Word is_open = cell.is_set("EN_POLARITY") ? level : graph_.not_(level);
  const auto passed = [&] {
    return read(std::span(cell["D"]).subspan(part.offset, part.width), part.age);
  };
  if (is_open.is(1)) return passed();
  const Word kept = start_ > part.age ? value_of({part.cell, part.offset, part.width, part.age + 1})
                                      : unknown(part.width, Origin::latch, name_of(cell));
  return is_open.is(0) ? kept : pruner_.select(is_open, passed(), kept);
}

}  // namespace weft::rtl
