// The value of a signal now, as a word graph over the inputs of this and earlier cycles. It works
// backward, and only through what is needed: a register is its input of one cycle before, and a
// multiplexer with a constant choice is one branch. A right pipeline is thus visited once.
//
// Whatever has no known value becomes an `unknown` of the graph, which may be anything: an x, an
// undriven wire, a closed latch, and a register that is met again on the way back to its own input.
#pragma once

#include <functional>
#include <optional>
#include <unordered_map>

#include "engine/rtl/netlist.hpp"
#include "engine/rtl/pruning.hpp"

namespace weft::rtl {

/// Why a node is unknown.
struct Origin {
  /// `held` is a register that may keep its value; `feedback` is any other loop through one.
  enum Kind { x, undriven, latch, held, feedback, start };
  Kind kind;
  /// The wire, or for an x the place.
  std::string name;
};

struct Clock {
  std::uint32_t port, offset;
  bool rises;
  bool operator==(const Clock&) const = default;
};

/// Nothing unless the register's clock is an input, perhaps inverted.
std::optional<Clock> clock_of(const Netlist& netlist, const Cell& cell);

class Unroller {
 public:
  /// A stretch of an input port, `age` cycles ago.
  using Input = std::function<Word(const Bit& first, unsigned width, std::uint32_t age)>;

  /// With `start`, the design was switched on so many cycles ago, and loops are followed to there.
  /// The graph's places are the numbers of the cells, from 1.
  Unroller(const Netlist& netlist, words::Graph& graph, Input input, const words::Limits& limits,
           std::optional<std::uint32_t> start = {});

  /// Of 1 to 64 bits. Throws Error for what has no meaning here, such as a second clock.
  Word now(std::span<const Bit> bits);

  /// By the number of each unknown.
  std::vector<Origin> origins;
  std::optional<Clock> clock;
  /// The most cycles that it has gone back.
  std::uint32_t oldest = 0;

 private:
  friend class Operator;

  // A stretch of a cell's output.
  struct Part {
    std::uint32_t cell, offset, width, age;
    bool operator==(const Part&) const = default;
  };
  struct Hash {
    std::size_t operator()(const Part& part) const;
  };

  Word read(std::span<const Bit> bits, std::uint32_t age);
  Word unknown(unsigned width, Origin::Kind kind, std::string name);
  Word value_of(const Part& part);
  Word finish_latest();
  Word cut_loop(const Part& part, std::size_t frame);
  Word stored(const Part& part);
  Word latched(const Part& part);
  Part key_while_open(Part part) const;
  std::string name_of(const Cell& cell) const;

  const Netlist& netlist_;
  words::Graph& graph_;
  const Input input_;
  const words::Limits& limits_;
  const std::optional<std::uint32_t> start_;
  Pruner pruner_;
  std::unordered_map<Part, Word, Hash> known_;
  std::vector<Part> stack_;                           // each waits for the next
  std::unordered_map<Part, std::size_t, Hash> open_;  // their places in the stack
  std::size_t depth_ = 0;
};

/// A cell without memory, on a stretch of its output. It is in operators.cpp.
class Operator {
 public:
  Operator(Unroller& unroller, const Cell& cell, std::uint32_t offset, unsigned width,
           std::uint32_t age)
      : unroller_(unroller),
        graph_(unroller.graph_),
        cell_(cell),
        offset_(offset),
        width_(width),
        age_(age) {}

  Word value();

 private:
  Word read(std::span<const Bit> bits) { return unroller_.read(bits, age_); }
  Word unknown() { return unroller_.unknown(width_, Origin::x, cell_.place); }
  Signal part_of(std::string_view input, std::size_t offset, std::size_t width,
                 bool is_signed) const;
  Word own_part(std::string_view input, std::size_t item = 0);
  Word choose(const Word& test, const std::function<Word()>& then,
              const std::function<Word()>& otherwise);
  bool are_signed() const { return cell_.is_set("A_SIGNED") && cell_.is_set("B_SIGNED"); }
  [[noreturn]] void refuse(std::string_view what) const;

  Word bitwise();
  Word reduced(std::string_view input, words::Op op);
  Word test();
  Word compared();
  Word sum();
  Word product();
  Word shifted();
  Word one_hot_choice();
  Word indexed_choice(std::size_t first, std::size_t bits);
  Word routed();

  Unroller& unroller_;
  words::Graph& graph_;
  const Cell& cell_;
  const std::uint32_t offset_;
  const unsigned width_;
  const std::uint32_t age_;
};

}  // namespace weft::rtl
