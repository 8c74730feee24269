// BLIF: each .names defines a signal by the rows of inputs on which it is 1, or on which it is 0.
#include <algorithm>
#include <unordered_map>

#include "engine/io/logic/logic.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

using Words = std::vector<std::string_view>;

// The words of the next line that has any. A backslash joins lines, and # starts a comment.
Words next_words(std::string_view& rest) {
  Words words;
  for (bool goes_on = true; !rest.empty() && (goes_on || words.empty());) {
    std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    line = trim(line.substr(0, line.find('#')));
    goes_on = line.ends_with('\\');
    for (line = trim(line.substr(0, line.size() - (goes_on ? 1 : 0))); !line.empty();) {
      words.push_back(line.substr(0, line.find_first_of(" \t")));
      line = trim(line.substr(words.back().size()));
    }
  }
  return words;
}

class BlifReader {
 public:
  explicit BlifReader(const Source& source) : source_(source) {}

  Circuit run() {
    std::string_view rest = source_.text;
    for (Words words = next_words(rest); !words.empty(); words = next_words(rest)) take(words);
    if (!has_ended_) source_.fail_at(rest.data(), "the file is cut short: it has no .end");
    CircuitBuilder builder =
        source_.placing(source_.text.data(), [&] { return CircuitBuilder(inputs_); });
    in_dependency_order(
        signals_.size(), [&](std::uint32_t number) { return std::span(signals_[number].inputs); },
        [&](std::uint32_t number) {
          source_.placing(signals_[number].name.data(), [&] { define(signals_[number], builder); });
        },
        [&](std::uint32_t number) {
          source_.fail_at(signals_[number].name.data(), "{} depends on itself",
                          quote(signals_[number].name));
        });
    for (std::uint32_t& output : outputs_) output = signals_[output].node;
    return builder.finish(outputs_);
  }

 private:
  struct Signal {
    std::string_view name;
    bool is_defined = false;
    bool is_input = false;
    std::vector<std::uint32_t> inputs{};
    Words rows{};
    char value = '1';  // on those rows
    Node node = false_node;
  };

  std::uint32_t number_of(std::string_view name) {
    const auto [entry, is_new] = numbers_.emplace(name, signals_.size());
    if (is_new) signals_.push_back({name});
    return entry->second;
  }

  Signal& to_define(std::string_view name) {
    Signal& signal = signals_[number_of(name)];
    if (std::exchange(signal.is_defined, true))
      source_.fail_at(name.data(), "{} is defined twice", quote(name));
    signal.name = name;
    return signal;
  }

  void take(const Words& words) {
    const std::string_view command = words[0];
    const std::span<const std::string_view> names = std::span(words).subspan(1);
    if (has_ended_ || (command == ".model" && !signals_.empty()))
      source_.fail_at(command.data(), "a second model starts here: flatten the design first");
    if (!command.starts_with('.')) return take_row(words);
    table_.reset();
    if (command == ".inputs") {
      for (const std::string_view name : names) {
        Signal& input = to_define(name);
        input.is_input = true;
        input.node = inputs_++;
      }
    } else if (command == ".outputs") {
      for (const std::string_view name : names) outputs_.push_back(number_of(name));
    } else if (command == ".names" && !names.empty()) {
      std::vector<std::uint32_t> inputs;
      for (const std::string_view name : names.first(names.size() - 1))
        inputs.push_back(number_of(name));
      to_define(names.back()).inputs = std::move(inputs);
      table_ = number_of(names.back());
    } else if (is_among(command, ".latch .mlatch .clock .start_kiss")) {
      source_.fail_at(command.data(),
                      "the circuit has latches, and Weft reads only combinational circuits");
    } else if (!is_among(command,
                         ".model .end .attr .cname .area .delay .wire_load_slope .input_arrival "
                         ".output_required .default_input_arrival .default_output_required")) {
      source_.fail_at(command.data(), "cannot read {}: Weft reads one flat model of .names",
                      quote(command));
    }
    has_ended_ = command == ".end";
  }

  void take_row(const Words& words) {
    if (!table_)
      source_.fail_at(words[0].data(), "expected a command such as .names, but found {}",
                      quote(words[0]));
    Signal& signal = signals_[*table_];
    const std::string_view row = words.size() == 2 ? words[0] : "";
    if (words.size() > 2 || row.size() != signal.inputs.size() ||
        row.find_first_not_of("01-") != row.npos || !is_among(words.back(), "0 1"))
      source_.fail_at(words[0].data(),
                      "a row has 0, 1 or - for each of its {} inputs, and then 0 or 1",
                      signal.inputs.size());
    if (!signal.rows.empty() && signal.value != words.back()[0])
      source_.fail_at(words.back().data(), "all rows of one .names must end in the same value");
    signal.value = words.back()[0];
    signal.rows.push_back(row);
  }

  void define(Signal& signal, CircuitBuilder& builder) const {
    if (!signal.is_defined)
      source_.fail_at(signal.name.data(), "{} is never defined", quote(signal.name));
    if (signal.is_input) return;
    std::vector<Node> terms;
    for (const std::string_view row : signal.rows) {
      std::vector<Node> literals;
      for (std::size_t i = 0; i < row.size(); ++i) {
        const Node input = signals_[signal.inputs[i]].node;
        if (row[i] != '-') literals.push_back(row[i] == '0' ? builder.inverted(input) : input);
      }
      terms.push_back(builder.gate(literals.size(), literals));
    }
    signal.node = builder.gate(1, terms);
    if (signal.value == '0') signal.node = builder.inverted(signal.node);
  }

  const Source& source_;
  std::vector<Signal> signals_;
  std::unordered_map<std::string_view, std::uint32_t> numbers_;
  std::vector<std::uint32_t> outputs_;
  Node inputs_ = 0;
  std::optional<std::uint32_t> table_;  // the signal whose rows come next
  bool has_ended_ = false;
};

}  // namespace

bool is_blif(std::string_view text) {
  text = text.substr(0, 1 << 16);
  const Words words = next_words(text);
  return !words.empty() && is_among(words[0], ".model .inputs .outputs");
}

Circuit read_blif(const Source& source) { return BlifReader(source).run(); }

}  // namespace weft
