#include "engine/llvm/machine.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/llvm/address.hpp"
#include "engine/support/text.hpp"
#include "weft/error.hpp"

namespace weft::llvm {

Machine::Machine(Module& module, cells::Design& design, const words::Limits& limits,
                 bool overflow_is_fault, std::function<bool(const std::string&)> is_users)
    : lanes(design.graph),
      memory(lanes, module.size()),
      was_entered(module.size()),
      module_(module),
      design_(design),
      limits_(limits),
      overflow_is_fault_(overflow_is_fault),
      is_users_(std::move(is_users)),
      on_zeros_(design.graph, {}) {
  memory.is_address = [this](const Word& word) { return address_in(word) != 0; };
}

void Machine::call(std::uint32_t symbol, std::span<const Lane> arguments) {
  enter(symbol, arguments, {});
}

void Machine::start_up() {
  const std::optional<std::uint32_t> list = module_.find("llvm.global_ctors");
  if (!list) return;
  const std::size_t hazards = design_.hazards.size();
  is_starting_up_ = true;
  try {
    // Each entry is a priority, a function and a pointer.
    fill_global(*list);
    std::multimap<std::uint64_t, std::uint64_t> by_priority;
    for (std::uint64_t at = 0; at + 16 <= memory.symbol(*list).bytes.size(); at += 24)
      by_priority.emplace(fixed(memory.read(address_of(*list) + at, 32), "a priority"),
                          fixed(memory.read(address_of(*list) + at + 8, 64), "a constructor"));
    for (const auto& [priority, function] : by_priority) call(object_at(function), {});
  } catch (const Unsupported&) {
    has_started_up_ = false;
  } catch (const Error&) {
    has_started_up_ = false;
  } catch (const DeadEnd&) {
    has_started_up_ = false;
  }
  is_starting_up_ = false;
  depth_ = 0;
  path_ = words::yes;
  design_.hazards.resize(hazards);
  for (std::size_t number = 0; Memory::Object & global : memory.objects()) {
    if (number++ >= module_.size() && !global.is_on_heap) continue;
    global.is_written = global.is_read_from_before = false;
    for (Memory::Byte& byte : global.bytes) byte.is_from_before = !global.is_constant;
  }
}

void Machine::check_globals() {
  if (memory.has_split_address || module_.computes_with_addresses) assume_any_placement();
  if (!has_started_up_ && design_.type.kind == cells::KeyType::floating)
    assume("the constructors of globals, which Weft cannot run, do not change how floats behave");
  for (const Memory::Object& block : memory.objects().subspan(module_.size())) {
    if (block.is_read_from_before && block.is_written)
      throw Unsupported{
          "the call reads and writes memory that a global owns, so the next call may differ"};
  }
  for (std::uint32_t number = 1; number < module_.size(); ++number) {
    const Memory::Object& global = memory.symbol(number);
    if (!global.is_read_from_before) continue;
    const std::string name = quote(demangled(module_[number].name));
    if (global.is_written)
      throw Unsupported{fmt::format(
          "the call reads and writes the global {}, so the next call may differ", name)};
    if (!has_started_up_)
      throw Unsupported{fmt::format(
          "the call reads the global {}, and Weft cannot run the constructors of globals", name)};
    // The compiler makes these itself, for the first values of local variables.
    if (!(module_[number].name + ".").starts_with("constinit."))
      assume(fmt::format("the global {} still has its first value", name));
  }
}

void Machine::hazard(const Word& condition, std::string_view what) {
  if (condition.is(0)) return;
  design_.hazards.push_back({design_.graph.and_(path_, condition), std::string(what), place_});
  if (condition.is(1)) throw DeadEnd{};
}

void Machine::fault(std::string_view what) {
  design_.hazards.push_back({path_, std::string(what), place_});
  throw DeadEnd{};
}

Word Machine::used(const Lane& lane, std::string_view by) {
  if (lane.poison != 0)
    hazard(lanes.poison(lane), fmt::format("{} depends on an overflow, which is undefined", by));
  if (lane.is_unset()) fault(fmt::format("{} depends on a value that was never set", by));
  return lane.word;
}

std::uint64_t Machine::fixed(const Lane& lane, std::string_view what) {
  const Word word = used(lane, what);
  if (!word.is_constant()) throw Unsupported{fmt::format("{} depends on the keys", what)};
  return word.bits;
}

void Machine::assume(std::string assumption) {
  if (std::ranges::count(design_.assumptions, assumption) == 0)
    design_.assumptions.push_back(std::move(assumption));
}

void Machine::step() {
  if (++steps_ % 0x1000 != 0) return;
  limits_.control.poll();
  // A node also takes room in the table of the graph, and in what later studies it.
  constexpr std::uint64_t bytes_for_each_node = 96, bytes_for_each_hazard = 160;
  if (bytes_for_each_node * design_.graph.size() + bytes_for_each_hazard * design_.hazards.size() +
          memory.bytes_held() >
      limits_.memory)
    throw Undecided{"running the code passes the memory budget (see --memory)"};
}

}  // namespace weft::llvm
