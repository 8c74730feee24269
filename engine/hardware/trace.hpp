// A fault as a simulator can replay it: the inputs of each cycle from the start, and what the
// outputs must be in the last. It is found by running the design again on plain values.
#pragma once

#include "engine/cells/trials.hpp"
#include "engine/hardware/stream.hpp"

namespace weft::hardware {

/// From `least` to `most` of the cases must hold. In a case, each of some outputs has its value.
struct Claim {
  using Case = std::vector<std::pair<Field, Levels>>;
  std::vector<Case> cases;
  std::size_t least = 1, most = 1;
};

struct Trace {
  /// By cycle: the keys, and then the payloads.
  std::vector<std::vector<Levels>> inputs;
  /// The cycle whose keys should come out in the last.
  std::size_t key_cycle = 0;
  /// The results, and then their payloads.
  std::vector<Levels> outputs{};
  std::vector<std::size_t> wrong{};
  std::string what{};
  std::optional<rtl::Clock> clock{};
  std::vector<Claim> claims{};
};

/// Nothing if no run shows the failure, which then rests on a state that may never occur.
std::optional<Trace> replay(const rtl::Netlist& netlist, const Layout& layout, const Stream& stream,
                            const Stream::Cut& cut, std::uint32_t latency, std::uint32_t lane,
                            const Property& property, const cells::Failure& failure,
                            const words::Limits& limits);

}  // namespace weft::hardware
