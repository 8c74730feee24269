// AIGER: AND gates on literals, where literal 2v is variable v and 2v + 1 its negation. The binary
// form leaves the inputs out, and stores each gate as two differences.
#include <algorithm>
#include <unordered_map>

#include "engine/io/logic/logic.hpp"
#include "engine/model/limits.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

class AigerReader {
 public:
  AigerReader(const std::string& file, std::string_view bytes)
      : file_(file), bytes_(bytes), is_binary_(bytes.starts_with("aig")) {}

  Circuit run() {
    at_ = 3;
    std::vector<std::uint64_t> header = numbers("the header", 5, 9);
    header.resize(9);
    const auto [most, inputs, latches, outputs, gates] =
        std::tie(header[0], header[1], header[2], header[3], header[4]);
    if (latches != 0) refuse("the circuit has latches, and Weft reads only combinational circuits");
    if (std::any_of(header.begin() + 5, header.end(), std::identity{}))
      refuse(
          "the circuit has constraints or properties for a model checker, which Weft does not "
          "read");
    if (inputs == 0 || inputs > max_inputs || gates > max_gates || most >= 1U << 31)
      refuse(
          fmt::format("a circuit has 1 to {} inputs, and at most {} gates", max_inputs, max_gates));
    if (is_binary_ ? most != inputs + gates : most < inputs + gates)
      refuse("the header's counts do not add up");
    most_ = most;

    // Signal 0 is the constant, and the inputs and the gates follow in the file's order.
    for (std::uint64_t i = 0; i < inputs && !is_binary_; ++i)
      define(numbers("an input", 1, 1)[0], i + 1);
    std::vector<std::uint64_t> results;
    while (results.size() < outputs) results.push_back(numbers("an output", 1, 1)[0]);
    std::vector<std::array<std::uint64_t, 2>> literals;
    const std::size_t first_line = line_ + 1;
    for (std::uint64_t signal = inputs + 1; signal <= inputs + gates; ++signal)
      literals.push_back(gate(signal));
    check_symbols();

    std::vector<std::array<std::uint32_t, 2>> reads;
    for (const auto& [a, b] : literals) {
      line_ = first_line + reads.size();
      reads.push_back({signal_of(a), signal_of(b)});
    }
    CircuitBuilder builder(inputs);
    std::vector<Node> nodes(1 + inputs + gates, false_node);
    const auto node_of = [&](std::uint64_t literal) {
      const Node node = nodes[signal_of(literal)];
      return literal % 2 != 0 ? builder.inverted(node) : node;
    };
    in_dependency_order(
        nodes.size(),
        [&, inputs = inputs](std::uint32_t signal) {
          return signal <= inputs ? std::span<const std::uint32_t>() : reads[signal - inputs - 1];
        },
        [&, inputs = inputs](std::uint32_t signal) {
          if (signal == 0) return;
          nodes[signal] = signal - 1;
          if (signal <= inputs) return;
          const auto [a, b] = literals[signal - inputs - 1];
          nodes[signal] = builder.gate(2, {node_of(a), node_of(b)});
        },
        [&, inputs = inputs](std::uint32_t signal) {
          line_ = first_line + signal - inputs - 1;
          refuse("this gate depends on itself");
        });
    line_ = first_line - outputs;
    std::vector<Node> ends;
    for (const std::uint64_t literal : results) {
      ends.push_back(node_of(literal));
      ++line_;
    }
    return builder.finish(ends);
  }

 private:
  [[noreturn]] void refuse(std::string_view why) const {
    fail("{}:{}: {}", file_, in_bytes_ ? fmt::format(" byte {}", at_) : std::to_string(line_), why);
  }

  std::string_view next_line() {
    const std::string_view line = bytes_.substr(at_, bytes_.find('\n', at_) - at_);
    at_ = std::min(at_ + line.size() + 1, bytes_.size());
    ++line_;
    return trim(line);
  }

  std::vector<std::uint64_t> numbers(std::string_view what, std::size_t least, std::size_t most) {
    std::string_view line = next_line();
    while (line.empty() && at_ < bytes_.size()) line = next_line();
    if (line.empty()) refuse(fmt::format("the file is cut short before {}", what));
    std::vector<std::uint64_t> found;
    for (const std::string_view word : split(line.substr(0, 256), ' ')) {
      const auto number = parse_unsigned(word);
      if (!number && !word.empty())
        refuse(fmt::format("expected a number in {}, but found {}", what, quote(word)));
      if (number) found.push_back(*number);
    }
    if (found.size() < least || found.size() > most || line.size() > 256)
      refuse(fmt::format("{} has {} numbers, and not {}", what, least, found.size()));
    return found;
  }

  void define(std::uint64_t literal, std::uint64_t signal) {
    if (literal < 2 || literal % 2 != 0 || literal / 2 > most_)
      refuse(fmt::format("literal {} cannot be defined", literal));
    if (!signals_.emplace(literal / 2, signal).second)
      refuse(fmt::format("literal {} is defined twice", literal));
  }

  std::uint32_t signal_of(std::uint64_t literal) const {
    if (literal < 2 || (is_binary_ && literal / 2 <= most_))
      return static_cast<std::uint32_t>(literal / 2);
    const auto found = signals_.find(literal / 2);
    if (found == signals_.end()) refuse(fmt::format("literal {} is never defined", literal));
    return found->second;
  }

  std::array<std::uint64_t, 2> gate(std::uint64_t signal) {
    if (!is_binary_) {
      const std::vector<std::uint64_t> line = numbers("a gate", 3, 3);
      define(line[0], signal);
      return {line[1], line[2]};
    }
    in_bytes_ = true;
    std::array<std::uint64_t, 2> literals{};
    std::uint64_t last = 2 * signal;
    for (std::uint64_t& literal : literals) {
      std::uint64_t difference = 0;
      for (std::size_t shift = 0, more = 1; more != 0; shift += 7) {
        if (at_ == bytes_.size()) refuse("the file is cut short inside its gates");
        if (shift > 28) refuse("a gate's number is too long");
        difference |= std::uint64_t{static_cast<unsigned char>(bytes_[at_]) & 0x7FU} << shift;
        more = static_cast<unsigned char>(bytes_[at_++]) & 0x80U;
      }
      if (difference > last || last - difference == 2 * signal)
        refuse("a gate reads no earlier literal");
      literal = last -= difference;
    }
    return literals;
  }

  // Names and a comment may follow, and nothing else: it would be a gate that the header left out.
  void check_symbols() {
    while (at_ < bytes_.size()) {
      const std::string_view line = next_line();
      if (line.starts_with('c') && (line.size() == 1 || !is_digit(line[1]))) break;
      const bool is_symbol =
          line.size() > 1 && (line[0] == 'i' || line[0] == 'o') && is_digit(line[1]);
      if (!line.empty() && !is_symbol)
        refuse(
            fmt::format("expected a name or a comment after the gates, but found {}", quote(line)));
    }
    in_bytes_ = false;
  }

  const std::string& file_;
  const std::string_view bytes_;
  const bool is_binary_;
  bool in_bytes_ = false;
  std::size_t at_ = 0, line_ = 0;
  std::uint64_t most_ = 0;
  std::unordered_map<std::uint64_t, std::uint32_t> signals_;  // by variable, in ASCII
};

}  // namespace

bool is_aiger(std::string_view bytes) {
  return (bytes.starts_with("aig ") || bytes.starts_with("aag ")) && bytes.size() > 4 &&
         is_digit(bytes[4]);
}

Circuit read_aiger(const std::string& file, std::string_view bytes) {
  if (!is_aiger(bytes)) fail("{}:1: AIGER starts with 'aig' or 'aag' and five numbers", file);
  return AigerReader(file, bytes).run();
}

}  // namespace weft
