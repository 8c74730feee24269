// Runs LLVM's IR on lanes that may depend on the keys. Whatever does not is computed outright:
// loops, subscripts, tables, recursion. At a branch on keys both sides run to where they meet, and
// what they leave is joined by selects. Whatever must not happen becomes a hazard of the design,
// with the condition under which it does.
#pragma once

#include "engine/cells/design.hpp"
#include "engine/llvm/memory.hpp"
#include "engine/llvm/module.hpp"
#include "engine/words/satisfy.hpp"

namespace weft::llvm {

/// Thrown where the way that is being run ends in a hazard.
struct DeadEnd {};

/// A call of a function that is not defined, with the lanes of its arguments and of its result.
struct Call {
  std::string_view name;
  std::vector<std::span<const Lane>> arguments;
  /// They come with their widths.
  std::span<Lane> result;
};

class Machine {
 public:
  /// In code that no optimiser has seen, a signed overflow is a fault at once, as C has it. Places
  /// are given only in files that `is_users`.
  Machine(Module& module, cells::Design& design, const words::Limits& limits,
          bool overflow_is_fault, std::function<bool(const std::string&)> is_users);

  /// Throws DeadEnd, Unsupported, Undecided, and Error for a function that is not defined.
  void call(std::uint32_t symbol, std::span<const Lane> arguments);
  /// The constructors of C++'s globals, as far as they can be run.
  void start_up();
  /// Notes what the calls took for granted. Throws Unsupported if another call could differ.
  void check_globals();
  /// "file:line" of what is being run; empty if that is not known.
  std::string place() const { return design_.describe(place_); }

  void hazard(const Word& condition, std::string_view what);
  [[noreturn]] void fault(std::string_view what);
  /// A lane that must not be poison.
  Word used(const Lane& lane, std::string_view by);
  /// One that must not depend on the keys either.
  std::uint64_t fixed(const Lane& lane, std::string_view what);
  void assume(std::string assumption);
  /// Before work on so many bytes at once.
  void poll_for(std::uint64_t bytes) const {
    if (bytes > 4096) limits_.control.poll();
  }

  /// Only where `is_active` holds. A lane that is not read stays unset.
  Lane load(const Lane& address, unsigned width, std::uint64_t alignment = 1,
            const Word& is_active = words::yes);
  void store(const Lane& address, const Lane& lane, std::uint64_t alignment = 1,
             const Word& is_active = words::yes);
  /// For an access whose first bytes may be masked off.
  void check_alignment(const Lane& address, std::uint64_t alignment, const Word& is_active);
  void forbid_overlap(const Lane& to, const Lane& from, std::uint64_t size);
  void copy(const Lane& to, const Lane& from, std::uint64_t size);
  Lane advanced(const Lane& address, std::uint64_t bytes) {
    return lanes.apply(Op::add, address, Lane::of(bytes, 64));
  }
  std::uint64_t allocate(std::uint64_t size, std::uint64_t alignment = Memory::page_size);
  void free(const Lane& address);
  /// The caller's arrays are named in messages, and are aligned only by assumption.
  void name_array(std::uint64_t address, std::string name, std::uint64_t item_size);
  /// The items from the start of such an array to the last that was read or written.
  std::uint64_t extent_of(std::uint64_t address);

  Lanes lanes;
  Memory memory;
  /// By symbol: whether it was run.
  std::vector<bool> was_entered;
  /// Offered each call of a function that is not defined, first of all. It returns whether it knew
  /// it.
  std::function<bool(const Call&)> on_call;

 private:
  struct Frame;
  struct Side;
  struct Array {
    std::uint64_t address;
    std::string name;
    std::uint64_t item_size;
  };

  // flow.cpp
  void enter(std::uint32_t symbol, std::span<const Lane> arguments, std::span<Lane> result);
  void run(Frame& frame, std::uint32_t block, std::uint32_t until);
  void go(Frame& frame, std::uint32_t from, std::uint32_t to);
  std::uint32_t choose(Frame& frame, std::uint32_t block, const Instruction& jump,
                       std::size_t first_case, std::optional<Word> known);
  Side run_side(Frame& frame, const Word& condition, const std::function<void()>& work);
  void join(Frame& frame, const Word& condition, Side then, Side otherwise);
  bool may_hold(const Word& condition);
  void step();

  // execute.cpp
  void execute(Frame& frame, const Instruction& instruction);
  Lane binary(const Instruction& instruction, const Lane& a, const Lane& b);
  void transfer(Frame& frame, const Instruction& instruction);
  void execute_call(Frame& frame, const Instruction& instruction);

  // access.cpp
  std::vector<std::uint64_t> values_of(const Word& word);
  bool is_accessible(std::uint64_t address, std::uint64_t size, std::uint64_t alignment,
                     bool writes, const Word& condition);
  bool check_access(std::uint64_t address, std::uint64_t size, std::uint64_t alignment, bool writes,
                    const Word& condition);
  bool is_aligned(std::uint64_t address, std::uint64_t alignment, std::string_view verb,
                  const Word& condition);
  void fill_global(std::uint32_t symbol);
  const Array* array_at(std::uint64_t address) const;

  // placement.cpp
  bool is_address(std::uint64_t value);
  /// One that the word may be, or be a step from; or 0.
  std::uint64_t address_in(const Word& word);
  /// The lane may be an address, of which the code gets to know the bits in `seen`.
  void note_bits_of(const Lane& lane, std::uint64_t seen = ~std::uint64_t{0});
  void assume_any_placement();
  void note_exposure(const Lane& pointer);
  void note_comparison(Op op, const Word& a, const Word& b);
  void note_addresses_in(Op op, const Word& a, const Word& b);

  Module& module_;
  cells::Design& design_;
  const words::Limits& limits_;
  const bool overflow_is_fault_;
  const std::function<bool(const std::string&)> is_users_;
  std::vector<Array> arrays_;

  Word path_ = words::yes;  // the condition under which this is run
  std::uint32_t place_ = 0;
  std::vector<std::uint8_t> is_users_place_;  // by place: 0 if not yet known, 1 if not, 2 if so
  std::uint64_t steps_ = 0;
  std::size_t depth_ = 0;
  bool is_starting_up_ = false, has_started_up_ = true;
  bool is_checking_overlap_ = false;  // in Rust's own check, which holds wherever objects lie
  std::vector<const Instruction*> open_branches_;
  std::vector<words::Run> samples_;
  words::Run on_zeros_;
  std::vector<words::Index> addresses_;   // by node: a constant for `address_in`, or 0
  std::deque<std::vector<Lane>> frames_;  // by depth, to be used again
};

struct Machine::Frame {
  std::span<const Lane> operator[](const Operand& operand) const {
    return std::span(operand.is_constant ? function.constants : lanes)
        .subspan(operand.first, operand.count);
  }
  /// The lanes of a result, ready to be overwritten.
  std::span<Lane> result(const Operand& operand, bool escapes) {
    for (std::uint32_t lane = operand.first;
         escapes && open_sides > 0 && lane < operand.first + operand.count; ++lane)
      log.emplace_back(lane, lanes[lane]);
    return std::span(lanes).subspan(operand.first, operand.count);
  }

  const Function& function;
  std::vector<Lane>& lanes;
  std::vector<std::uint64_t> objects{};
  std::vector<std::pair<std::uint32_t, Lane>> log{};  // what the open sides have overwritten
  std::size_t open_sides = 0;
};

/// Whether the call has scalar arguments of these widths first, and a result of this width or none.
bool fits(const Call& call, std::initializer_list<unsigned> widths, unsigned result);

/// What LLVM and the C library define. These return whether they knew the function.
bool call_on_heap(Machine& machine, const Call& call);
bool call_library(Machine& machine, const Call& call, const Convention& convention);
bool call_generic_intrinsic(Machine& machine, const Call& call);
bool call_vector_intrinsic(Machine& machine, const Call& call);
/// Inline assembly. The call's name is its text.
void run_assembly(Machine& machine, const Call& call, std::string_view constraints, bool is_x86);

/// By LLVM's name of the predicate, such as "olt".
Lane compare_floats(Lanes& lanes, std::string_view predicate, const Lane& a, const Lane& b);
/// Arithmetic and conversions, by the name of the instruction. Few may depend on the keys.
Lane compute_float(Lanes& lanes, std::string_view name, std::span<const Lane> operands,
                   unsigned width);

}  // namespace weft::llvm
