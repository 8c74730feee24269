// A design's results now, as a function of a stream with new keys in every cycle. A right pipeline
// of latency L needs the keys of L cycles ago and nothing else. So all else is made unknown, and
// what remains is judged like a function of those keys.
#pragma once

#include "engine/cells/design.hpp"
#include "engine/hardware/layout.hpp"
#include "engine/rtl/unroll.hpp"

namespace weft::hardware {

using words::Word;

/// One input of the graph: a key, a payload or, in a vote, one bit of a key.
struct Slot {
  /// The keys are numbered first, and then the payloads.
  std::uint32_t field, lane, age;
  bool operator<(const Slot& other) const {
    return std::tie(field, lane, age) < std::tie(other.field, other.lane, other.age);
  }
};

/// The results of a design, for inputs that the caller makes.
struct Unrolled {
  Unrolled(const rtl::Netlist& netlist, const Layout& layout, words::Graph& graph,
           const std::function<Word(const Slot&, unsigned width)>& input,
           const words::Limits& limits, std::optional<std::uint32_t> start = {});

  /// The results, and then their payloads. In a vote, each lane of the one result.
  std::vector<Word> outputs;
  /// Of the unknowns that those depend on.
  std::vector<rtl::Origin> origins;
  std::optional<rtl::Clock> clock;
  std::uint32_t oldest;
};

class Stream {
 public:
  Stream(const rtl::Netlist& netlist, const Layout& layout, const words::Limits& limits);

  /// The ages at which a result needs all the keys, or else the one at which it needs most.
  std::vector<std::uint32_t> latencies() const;
  bool mixes_ages() const { return keys_by_age_.size() > 1; }
  std::uint32_t oldest_keys() const {
    return keys_by_age_.empty() ? 0 : keys_by_age_.rbegin()->first;
  }
  std::size_t lanes() const { return layout_.is_vote ? layout_.results[0].width : 1; }
  const words::Graph& graph() const { return graph_; }
  const Unrolled& unrolled() const { return unrolled_; }

  /// The results and their payloads in the last of these cycles, which must go back far enough. An
  /// unknown is 0.
  std::vector<Levels> outputs_after(std::span<const std::vector<Levels>> cycles) const;

  struct Cut {
    cells::Design design;
    /// By unknown of the design: the input that it stands for, if it does.
    std::vector<std::optional<Slot>> unknowns;
  };
  /// Without a latency, the same keys are held in all cycles.
  Cut at(std::optional<std::uint32_t> latency, std::uint32_t lane) const;

 private:
  const rtl::Netlist& netlist_;
  const Layout& layout_;
  words::Graph graph_;
  std::map<Slot, Word> inputs_;
  std::vector<Slot> slots_;  // by input
  Unrolled unrolled_;
  std::map<std::uint32_t, std::size_t> keys_by_age_;
};

}  // namespace weft::hardware
