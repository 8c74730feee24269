// Which bits of a design's ports are keys, payloads and results. Weft finds them where that is
// plain. Every input must have a role, so that a proof leaves none out.
#pragma once

#include "engine/cells/keys.hpp"
#include "engine/rtl/tools.hpp"
#include "weft/property.hpp"

namespace weft::hardware {

struct Options {
  rtl::Request request{};
  std::string type{}, payload{};
  /// Lists of ports, or of stretches such as data[15:8].
  std::string in{}, out{}, payload_in{}, payload_out{};
  std::optional<std::size_t> inputs{};
  std::optional<Property> property{};
  /// Whether a simulator must confirm that the netlist is what the source means.
  bool simulates = true;
};

/// A stretch of a port: one key, payload or result.
struct Field {
  std::uint32_t port, offset, width;
};

/// A value, from its lowest bit, in the characters 0, 1 and x.
using Levels = std::string;
Levels levels_of(std::uint64_t number, std::size_t width);
std::uint64_t number_of(const Levels& levels);

/// From a value such as 5, -1, 0x1F, 0b11, 4'hF, '1 or true. Throws Error unless it fits the port.
Levels levels_for(const rtl::Port& port, const std::string& given);

struct Layout {
  /// Throws Error, which names the option that settles it.
  Layout(const rtl::Netlist& netlist, const Options& options);

  /// Such as "keys[15:8], keys[7:0]"; or just "keys" for all of a port in its own order.
  std::string names_of(const rtl::Netlist& netlist, std::span<const Field> fields) const;
  /// Those with results or their payloads, in order.
  std::vector<std::uint32_t> result_ports() const;
  [[noreturn]] void fail_for_spare_inputs(const rtl::Netlist& netlist) const;

  /// In a vote each bit of the keys is a lane of its own, and the type has one bit.
  bool is_vote = false;
  cells::KeyType type;
  std::optional<cells::KeyType> payload_type;
  /// Nothing where it is `sorts` or the median by default.
  std::optional<Property> property;
  std::vector<Field> keys, payloads, results, payload_results;
  /// By port.
  std::map<std::uint32_t, Levels> held;
  std::vector<std::uint32_t> clocks;
  /// Inputs without a role. Those named like a reset or a valid bit may stay, if no result needs
  /// them.
  std::vector<std::uint32_t> spare;
  std::vector<std::uint32_t> unchecked;
  std::vector<std::string> assumptions;
};

}  // namespace weft::hardware
