#include "engine/compile/calling.hpp"

#include <algorithm>

#include "engine/llvm/machine.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::compile {
namespace {

using cells::Design;
using cells::KeyType;
using llvm::Lane;
using words::Word;

bool is_users(const std::string& file) {
  const auto has = [&](std::string_view part) { return file.find(part) != npos; };
  return !std::ranges::any_of(
      std::array{"/usr/include/", "/lib/clang/", "/include/c++/", "/library/core/", "/library/std/",
                 "/library/alloc/", "<stdin>"},
      has);
}

// One call, from laying out its arrays to reading them back.
class Session {
 public:
  Session(llvm::Machine& machine, Design& design) : machine_(machine), design_(design) {}

  Lane make_array(std::string name, const KeyType& type, std::size_t n, std::vector<Word>& inputs,
                  std::span<const std::uint64_t> values = {}) {
    const std::uint64_t item = type.width / 8, address = machine_.allocate(n * item);
    machine_.name_array(address, std::move(name), item);
    for (std::size_t i = 0; i < n; ++i)
      machine_.memory.write(
          address + i * item,
          {inputs.emplace_back(values.empty() ? design_.graph.input(type.width)
                                              : Word::of(values[i], type.width))});
    return Lane::of(address, 64);
  }

  bool take_value(const llvm::Call& call) {
    if (call.name != "__weft_result" || call.arguments.size() != 3 ||
        std::ranges::any_of(call.arguments, [](auto lanes) { return lanes.size() != 1; }))
      return false;
    const Lane& address = call.arguments[0][0];
    const std::uint64_t size = machine_.fixed(call.arguments[1][0], "a size");
    kind_ = static_cast<ResultKind>(machine_.fixed(call.arguments[2][0], "a kind"));
    const unsigned width = design_.type.width;
    if (kind_ <= ResultKind::floating && size > 0 && size <= 8)
      value_ = {machine_.load(address, static_cast<unsigned>(8 * size))};
    if (kind_ == ResultKind::record && size == design_.size() * width / 8)
      value_ = read(address, width);
    return true;
  }

  void gather(const Lane& x, const Lane& p, const Run& run) {
    const std::vector<Lane> left = read(x, design_.type.width);
    const bool is_untouched = std::ranges::equal(left, design_.keys, {}, &Lane::word);
    if (kind_ == ResultKind::unordered_record && is_untouched)
      fail("the call gives a tuple or a class, whose members may lie in any order: copy them to x");
    const bool gives_keys = design_.keys[0].is_constant()
                                ? !value_.empty()
                                : std::ranges::any_of(value_, [](const Lane& lane) {
                                    return !lane.word.is_constant();
                                  });
    if (kind_ == ResultKind::record && gives_keys && is_untouched) {
      design_.results = words_of(value_);
    } else if (kind_ != ResultKind::record && !value_.empty() && run.wants_value &&
               !design_.payload_type && (gives_keys || is_untouched || run.promises_value)) {
      design_.results = {as_key(machine_.used(value_[0], "the result"))};
    } else if (run.wants_value && run.promises_value && kind_ != ResultKind::nothing) {
      fail("what the call returns is no key: take the key out of it with --call");
    } else {
      design_.results = words_of(left);
      if (kind_ != ResultKind::nothing)
        machine_.assume("the result is in x, and not what the call returns");
    }
    if (design_.payload_type)
      design_.payload_results = words_of(read(p, design_.payload_type->width));
  }

 private:
  std::vector<Lane> read(const Lane& address, unsigned width) {
    std::vector<Lane> lanes;
    for (std::size_t i = 0; i < design_.size(); ++i)
      lanes.push_back(machine_.load(machine_.advanced(address, i * width / 8), width));
    return lanes;
  }

  std::vector<Word> words_of(std::span<const Lane> lanes) {
    std::vector<Word> words;
    for (const Lane& lane : lanes) words.push_back(machine_.used(lane, "a result"));
    return words;
  }

  // The value may be of a wider or a narrower type than the keys.
  Word as_key(const Word& value) {
    words::Graph& graph = design_.graph;
    const KeyType& type = design_.type;
    if ((kind_ == ResultKind::floating) != (type.kind == KeyType::floating))
      fail(
          "the call gives {}, but the keys are {}: see --type, or put (void) before a call that "
          "gives a status",
          kind_ == ResultKind::floating ? "a float" : "an integer", type.name());
    const bool has_sign = kind_ == ResultKind::signed_;
    if (has_sign != (type.kind == KeyType::signed_) && (has_sign || value.width >= type.width))
      machine_.hazard(graph.is_negative(value), "the result has another sign than the keys' type");
    if (value.width == type.width) return value;
    const bool is_wider = value.width > type.width, are_floats = kind_ == ResultKind::floating;
    if (!is_wider)
      return are_floats ? graph.widen_float(value)
                        : graph.extend(value, type.width, kind_ == ResultKind::signed_);
    const Word key = are_floats ? compute_float(machine_.lanes, "fptrunc",
                                                std::array{Lane{value}, Lane{value}}, 32)
                                      .word
                                : graph.slice(value, 0, type.width);
    const Word back = are_floats ? graph.widen_float(key)
                                 : graph.extend(key, value.width, type.kind == KeyType::signed_);
    machine_.hazard(graph.differ(back, value), "the result is no value of the keys' type");
    return key;
  }

  llvm::Machine& machine_;
  Design& design_;
  ResultKind kind_ = ResultKind::nothing;
  std::vector<Lane> value_;
};

}  // namespace

Caller::Caller(Request request, Compiled compiled)
    : request_(std::move(request)), compiled_(std::move(compiled)) {
  try {
    module_ = std::make_unique<llvm::Module>(std::move(compiled_.text));
  } catch (const llvm::Unsupported& unsupported) {
    fail("{}: {}", request_.path, unsupported.what);
  }
}

std::string Caller::describe(std::uint32_t place) const try {
  const std::optional<llvm::Module::Place> found =
      place != 0 ? module_->place(place, is_users) : std::nullopt;
  if (!found) return "";
  const bool is_own = found->file == compiled_.alias;
  if (found->file == "--call" || (is_own && found->line > compiled_.lines)) return "--call";
  return fmt::format("{}:{}", is_own ? request_.path : found->file, found->line);
} catch (const llvm::Unsupported&) {
  return "";
}

std::uint32_t Caller::symbol_of(std::size_t entry) const {
  const std::optional<std::uint32_t> symbol = module_->find(fmt::format("__weft_call_{}", entry));
  if (!symbol)
    fail("{}: the compiler's output lacks the call: is it a flag that changes the output?",
         request_.path);
  return *symbol;
}

std::size_t Caller::call(const Run& run, Design& design, const words::Limits& limits) const {
  const std::size_t n = run.keys;
  design.type = request_.entries[run.entry].call.type;
  design.payload_type = request_.entries[run.entry].call.payload;
  design.describe = [this](std::uint32_t place) { return describe(place); };
  llvm::Machine machine(*module_, design, limits, !compiled_.is_optimised, is_users);
  const auto stop = [&](const std::string& why, bool is_stopped) {
    const std::string place = machine.place();
    design.results.clear();
    return Undecided{fmt::format("lifting stopped: {}{}{}", place, place.empty() ? "" : ": ", why),
                     is_stopped};
  };
  try {
    Session session(machine, design);
    const Lane x = session.make_array("x", design.type, n, design.keys, run.values);
    const Lane p = design.payload_type
                       ? session.make_array("p", *design.payload_type, n, design.payloads)
                       : Lane::of(0, 64);
    machine.on_call = std::bind_front(&Session::take_value, &session);
    machine.start_up();
    machine.call(symbol_of(run.entry), std::array{x, p});
    const std::size_t extent = machine.extent_of(x.word.bits);
    session.gather(x, p, run);
    if (!run.values.empty()) return extent;
    machine.check_globals();
    for (std::uint32_t symbol = 0; symbol < module_->size(); ++symbol) {
      if (machine.was_entered[symbol]) entered_.insert(symbol);
    }
    return extent;
  } catch (const llvm::DeadEnd&) {
    // Every input meets a hazard.
    design.results = design.keys;
    design.payload_results = design.payloads;
    return 0;
  } catch (const llvm::Unsupported& unsupported) {
    throw stop(unsupported.what, false);
  } catch (const Undecided& undecided) {
    throw stop(undecided.reason, undecided.stopped);
  }
}

}  // namespace weft::compile
