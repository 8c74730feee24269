// The flow of control: calls, jumps, and the two sides of a branch on keys.
#include <algorithm>
#include <utility>

#include "engine/cells/whole.hpp"
#include "engine/llvm/machine.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/random.hpp"

namespace weft::llvm {
namespace {

// Calls and open branches, for the sake of this thread's stack.
constexpr std::size_t deepest_nesting = 400;

}  // namespace

struct Machine::Side {
  bool is_dead = false;
  Memory::Changes memory{};
  std::map<std::uint32_t, Lane> lanes{};
};

void Machine::enter(std::uint32_t symbol, std::span<const Lane> arguments, std::span<Lane> result) {
  if (symbol >= module_.size() || !module_[symbol].is_function || !module_[symbol].is_defined)
    fault("it calls what is no function");
  const Function& function = module_.function(symbol);
  was_entered[symbol] = true;
  if (function.excludes_infinities ||
      (module_.relaxes_floats && design_.type.kind == cells::KeyType::floating))
    assume("no key is infinite or subnormal, as the flags tell the compiler");
  if (depth_ == deepest_nesting)
    throw Unsupported{"calls and branches on keys are nested too deep"};
  if (frames_.size() <= depth_) frames_.resize(depth_ + 1);
  Frame frame{function, frames_[depth_]};
  frame.lanes = function.first_lanes;
  const auto take = [&](std::span<const Lane> from, std::span<Lane> to) {
    if (!std::ranges::equal(from, to, {}, &Lane::width, &Lane::width))
      throw Unsupported{"a call does not fit its function"};
    std::ranges::copy(from, to.begin());
  };
  take(arguments, std::span(frame.lanes).subspan(function.result.count, function.parameter_lanes));
  const std::uint32_t caller = place_;
  const std::size_t depth = depth_++;
  const bool was_checking = is_checking_overlap_;
  is_checking_overlap_ = was_checking || function.checks_overlap;
  const auto leave = [&] {
    depth_ = depth;
    is_checking_overlap_ = was_checking;
    for (const std::uint64_t object : frame.objects) memory.release(object);
  };
  try {
    run(frame, 0, no_index);
  } catch (const DeadEnd&) {
    leave();
    throw;
  }
  leave();
  lanes.graph.set_place(place_ = caller);
  if (!result.empty()) take(frame[function.result], result);
}

// Each phi reads the values from before any of them is set.
void Machine::go(Frame& frame, std::uint32_t from, std::uint32_t to) {
  const std::vector<Instruction>& phis = frame.function.blocks[to].phis;
  if (phis.empty()) return;
  std::vector<Lane> values;
  for (const Instruction& phi : phis) {
    const auto source =
        static_cast<std::size_t>(std::ranges::find(phi.targets, from) - phi.targets.begin());
    if (source == phi.targets.size()) throw Unsupported{"a phi lacks a source"};
    std::ranges::copy(frame[phi.operands[source]], std::back_inserter(values));
  }
  auto next = values.begin();
  for (const Instruction& phi : phis) {
    for (Lane& lane : frame.result(phi.result, true)) lane = *next++;
  }
}

// It stops on the way into `until`, whose phis are set by then; or at the return.
void Machine::run(Frame& frame, std::uint32_t block, std::uint32_t until) {
  while (block != until) {
    if (block == no_index) throw Unsupported{"the sides of a branch do not meet"};
    for (const Instruction& instruction : frame.function.blocks[block].instructions) {
      step();
      if (const std::uint32_t place = instruction.place;
          place != 0 && place != place_ && place < 1 << 26) {
        if (place >= is_users_place_.size()) is_users_place_.resize(place + 1);
        if (is_users_place_[place] == 0)
          is_users_place_[place] = module_.place(place, is_users_) ? 2 : 1;
        if (is_users_place_[place] == 2) lanes.graph.set_place(place_ = place);
      }
      if (instruction.opcode < Opcode::jump) {
        execute(frame, instruction);
        continue;
      }
      if (instruction.opcode == Opcode::unreachable)
        fault("it gets to a place that the code says is never reached");
      if (instruction.opcode == Opcode::return_ && !instruction.operands.empty())
        std::ranges::copy(frame[instruction.operands[0]],
                          frame.result(frame.function.result, true).begin());
      block = instruction.opcode == Opcode::return_
                  ? no_index
                  : choose(frame, block, instruction, 1, std::nullopt);
      break;
    }
  }
}

// Takes a jump, or both of its sides, and returns the block at which to go on. A switch is a chain
// of branches, from `first_case` on.
std::uint32_t Machine::choose(Frame& frame, std::uint32_t block, const Instruction& jump,
                              std::size_t first_case, std::optional<Word> known) {
  const auto take = [&](std::size_t target) {
    go(frame, block, jump.targets[target]);
    return jump.targets[target];
  };
  if (jump.opcode == Opcode::jump) return take(0);
  const bool is_switch = jump.opcode == Opcode::switch_;
  // An earlier case may have run this block again, so the frame no longer has the value.
  const Word value = known ? *known : used(frame[jump.operands[0]][0], "a branch");
  Word condition = is_switch ? words::no : value;
  for (; is_switch && first_case < jump.targets.size(); ++first_case) {
    condition =
        lanes.graph.apply(Op::equal, value, used(frame[jump.operands[first_case]][0], "a case"));
    if (!condition.is(0)) break;
  }
  const std::size_t target = is_switch ? first_case : 0;
  if (condition.is_constant()) return take(condition.is(1) ? target : is_switch ? 0 : 1);
  const auto otherwise = [&] {
    return is_switch ? choose(frame, block, jump, first_case + 1, value) : take(1);
  };

  // A loop that only the keys end would go on for ever, if no side were ever ruled out.
  if (std::ranges::count(open_branches_, &jump) > 0 && !is_switch) {
    const bool may_take = may_hold(condition), may_leave = may_hold(lanes.graph.not_(condition));
    if (!may_take && !may_leave) throw DeadEnd{};  // no keys lead here
    if (may_take != may_leave) return may_take ? take(target) : otherwise();
  }
  if (depth_ == deepest_nesting)
    throw Unsupported{"calls and branches on keys are nested too deep"};
  const std::uint32_t meeting = frame.function.blocks[block].meeting;
  const std::uint32_t place = place_;
  ++depth_;
  open_branches_.push_back(&jump);
  Side first = run_side(frame, condition, [&] { run(frame, take(target), meeting); });
  place_ = place;
  Side second =
      run_side(frame, lanes.graph.not_(condition), [&] { run(frame, otherwise(), meeting); });
  open_branches_.pop_back();
  --depth_;
  lanes.graph.set_place(place_ = place);
  join(frame, condition, std::move(first), std::move(second));
  return meeting;
}

Machine::Side Machine::run_side(Frame& frame, const Word& condition,
                                const std::function<void()>& work) {
  const Word outer = std::exchange(path_, lanes.graph.and_(path_, condition));
  const Memory::Mark mark = memory.begin_side();
  const std::size_t logged = frame.log.size();
  Side side;
  ++frame.open_sides;
  try {
    work();
  } catch (const DeadEnd&) {
    side.is_dead = true;
  }
  --frame.open_sides;
  path_ = outer;
  side.memory = memory.take_back(mark);
  for (; frame.log.size() > logged; frame.log.pop_back()) {
    const auto& [number, old] = frame.log.back();
    side.lanes.try_emplace(number, std::exchange(frame.lanes[number], old));
  }
  return side;
}

// A side that has ended in a hazard needs no results: the proof has to rule it out.
void Machine::join(Frame& frame, const Word& condition, Side then, Side otherwise) {
  if (then.is_dead && otherwise.is_dead) throw DeadEnd{};
  const Lane test{then.is_dead ? words::no : otherwise.is_dead ? words::yes : condition};
  for (const auto& [number, lane] : then.lanes)
    otherwise.lanes.try_emplace(number, frame.lanes[number]);
  for (const auto& [number, lane] : otherwise.lanes) {
    const Lane other = then.lanes.try_emplace(number, frame.lanes[number]).first->second;
    frame.result({nullptr, number, 1}, true)[0] = lanes.select(test, other, lane);
  }
  memory.join_scopes(test.word, then.memory.scopes, otherwise.memory.scopes);
  // The stretches of the two sides may overlap in any way, so each side is read at all of them.
  Memory::Writes joined = then.memory.writes;
  joined.insert(joined.end(), otherwise.memory.writes.begin(), otherwise.memory.writes.end());
  for (const Side* side : {&otherwise, &then}) {
    const Memory::Mark mark = memory.begin_side();
    for (const auto& [address, lane] : side->memory.writes) memory.write(address, lane);
    for (auto& [address, lane] : joined) {
      const Lane own = memory.read(address, lane.width());
      lane = side == &otherwise ? own : lanes.select(test, own, lane);
    }
    memory.take_back(mark);
  }
  for (const auto& [address, lane] : joined) memory.write(address, lane);
}

// On the way here. A few inputs show it where they can; otherwise it is SAT's turn.
bool Machine::may_hold(const Word& condition) {
  const cells::KeyType& type = design_.type;
  const Word goal = lanes.graph.and_(path_, condition);
  for (std::size_t sample = samples_.size(), n = design_.size(); sample < 6; ++sample) {
    words::Assignment keys;
    for (std::size_t i = 0; i < n; ++i)
      keys.inputs.push_back(type.key_for(sample == 0 ? i : n - 1 - i));
    if (sample > 1) Random(sample).shuffle(std::span(keys.inputs));
    samples_.emplace_back(lanes.graph, keys);
  }
  if (std::ranges::any_of(samples_, [&](words::Run& run) { return run(goal) != 0; })) return true;
  const words::Answer answer = cells::search_keys(design_, goal, limits_, 5);
  if (answer.kind == words::Answer::sometimes && samples_.size() < 12)
    samples_.emplace_back(lanes.graph, answer.example);
  return answer.kind != words::Answer::never;
}

}  // namespace weft::llvm
