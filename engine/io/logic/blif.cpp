// BLIF: each .names defines a signal by the rows of inputs on which it is 1, or on which it is 0.
#include <algorithm>
#include <unordered_map>

#include "engine/io/logic/blif_lines.hpp"
#include "engine/io/logic/logic.hpp"
#include "engine/io/logic/unknowns.hpp"
#include "engine/support/text.hpp"
#include "weft/io.hpp"

namespace weft {
namespace {

using Word = BlifLines::Word;

// Names, timing and loads, which say nothing of the function.
constexpr std::string_view blif_annotations =
    ".attr .attrib .cname .area .delay .wire .wire_load_slope .and_gate_delay .no_merge "
    ".input_arrival .default_input_arrival .output_required .default_output_required "
    ".input_required .output_arrival .input_drive .default_input_drive "
    ".max_input_load .default_max_input_load .output_load .default_output_load";

// One network of signals: the model, or the one after .exdc.
class BlifNetwork {
 public:
  explicit BlifNetwork(const Source& source) : source_(source) {}

  bool is_empty() const { return signals_.empty(); }

  void take(std::span<const Word> words) {
    const std::string_view command = words[0].text;
    const std::span<const Word> names = words.subspan(1);
    if (!command.starts_with('.')) return take_row(words);
    table_.reset();
    if (command == ".inputs") {
      for (const Word& name : names) to_define(name).input = inputs_++;
    } else if (command == ".outputs") {
      for (const Word& name : names) outputs_.push_back(number_of(name));
    } else if (command == ".names" && !names.empty()) {
      table_ = start_table(names);
    } else if (is_among(command, ".conn .barbuf .short")) {
      if (names.size() != 2) source_.fail_at(words[0].at, "{} takes two names", command);
      signals_[start_table(names)].rows = {"1"};
    } else if (is_among(command, ".latch .mlatch .flop .clock .clock_event .cycle .start_kiss")) {
      source_.fail_at(words[0].at,
                      "the circuit has latches, and Weft reads only combinational circuits");
    } else if (command != ".model" && !is_among(command, blif_annotations)) {
      source_.fail_at(words[0].at, "cannot read {}: Weft reads one flat model of .names",
                      quote(command));
    }
  }

  Circuit circuit() {
    CircuitBuilder builder =
        source_.placing(source_.text.data(), [&] { return CircuitBuilder(inputs_); });
    in_dependency_order(
        signals_.size(), [&](std::uint32_t number) { return std::span(signals_[number].inputs); },
        [&](std::uint32_t number) {
          Signal& signal = signals_[number];
          signal.nodes = source_.placing(signal.name.at, [&] { return nodes_of(signal, builder); });
        },
        [&](std::uint32_t number) {
          const Word& name = signals_[number].name;
          source_.fail_at(name.at, "{} depends on itself", quote(name.text));
        });
    refuse_unknown_outputs(builder);
    std::vector<Node> outputs;
    for (const std::uint32_t output : outputs_) outputs.push_back(signals_[output].nodes.value);
    return builder.finish(outputs);
  }

 private:
  struct Signal {
    Word name;
    bool is_defined = false;
    std::optional<Node> input{};
    std::vector<std::uint32_t> inputs{};
    std::vector<std::string_view> rows{};
    char value = '1';  // on those rows
    Ternary nodes{};
  };

  std::uint32_t number_of(const Word& name) {
    const auto [entry, is_new] = numbers_.emplace(name.text, signals_.size());
    if (is_new) signals_.push_back({name});
    return entry->second;
  }

  Signal& to_define(const Word& name) {
    Signal& signal = signals_[number_of(name)];
    if (std::exchange(signal.is_defined, true))
      source_.fail_at(name.at, "{} is defined twice", quote(name.text));
    signal.name = name;
    return signal;
  }

  std::uint32_t start_table(std::span<const Word> names) {
    std::vector<std::uint32_t> inputs;
    for (const Word& name : names.first(names.size() - 1)) inputs.push_back(number_of(name));
    to_define(names.back()).inputs = std::move(inputs);
    return number_of(names.back());
  }

  void take_row(std::span<const Word> words) {
    if (!table_)
      source_.fail_at(words[0].at, "expected a command such as .names, but found {}",
                      quote(words[0].text));
    Signal& signal = signals_[*table_];
    const std::string_view row = words.size() == 2 ? words[0].text : "";
    const std::string_view value = words.back().text;
    if (words.size() > 2 || row.size() != signal.inputs.size() ||
        row.find_first_not_of("01-") != row.npos || !is_among(value, "0 1"))
      source_.fail_at(words[0].at, "a row has 0, 1 or - for each of its {} inputs, and then 0 or 1",
                      signal.inputs.size());
    if (!signal.rows.empty() && signal.value != value[0])
      source_.fail_at(words.back().at, "all rows of one .names must end in the same value");
    signal.value = value[0];
    signal.rows.push_back(row);
  }

  Ternary nodes_of(const Signal& signal, CircuitBuilder& builder) const {
    const std::string_view name = signal.name.text;
    if (signal.input) return {*signal.input};
    // Yosys writes x as a constant of this name, and with -impltf defines none of its constants.
    if (name == "$undef" && signal.inputs.empty()) return {false_node, true_node};
    if (!signal.is_defined && is_among(name, "$true $false"))
      return {name == "$true" ? true_node : false_node};
    // It also leaves wires without a driver, where nothing needs them.
    if (!signal.is_defined) return {false_node, true_node};
    std::vector<Ternary> inputs;
    for (const std::uint32_t input : signal.inputs) inputs.push_back(signals_[input].nodes);
    Ternary sum = sum_of_products(builder, inputs, signal.rows);
    if (signal.value == '0') sum.value = builder.inverted(sum.value);
    return sum;
  }

  void refuse_unknown_outputs(CircuitBuilder& builder) const {
    std::vector<Node> unknowns;
    for (const std::uint32_t output : outputs_) unknowns.push_back(signals_[output].nodes.unknown);
    const Node any = builder.gate(1, unknowns);
    if (any == false_node) return;
    const std::optional<std::string> input = input_that_sets(builder.finish(any));
    if (!input) return;
    const Signal& origin = origin_of_unknown();
    const std::string_view name = origin.name.text;
    source_.fail_at(origin.name.at, "{} is {}, and may reach an output{}", quote(name),
                    name == "$undef" ? "an unknown value" : "never defined",
                    input->empty() ? "" : " on the input " + std::string(cut_short(*input, 200)));
  }

  // One that an output depends on; a missing definition if there is such.
  const Signal& origin_of_unknown() const {
    std::vector<std::uint32_t> open = outputs_;
    std::vector<bool> is_seen(signals_.size());
    const Signal* found = nullptr;
    while (!open.empty() && (found == nullptr || found->name.text == "$undef")) {
      const std::uint32_t number = open.back();
      open.pop_back();
      const Signal& signal = signals_[number];
      if (is_seen[number] || signal.nodes.unknown == false_node) continue;
      is_seen[number] = true;
      if (signal.inputs.empty()) found = &signal;
      open.insert(open.end(), signal.inputs.begin(), signal.inputs.end());
    }
    return found != nullptr ? *found : signals_[0];
  }

  const Source& source_;
  std::vector<Signal> signals_;
  std::unordered_map<std::string_view, std::uint32_t> numbers_;
  std::vector<std::uint32_t> outputs_;
  Node inputs_ = 0;
  std::optional<std::uint32_t> table_;  // the signal whose rows come next
};

Circuit read_blif_model(const Source& source, BlifLines& lines) {
  BlifNetwork model(source);
  std::optional<BlifNetwork> dont_cares;
  bool has_ended = false;
  for (std::vector<Word> words = lines.next(); !words.empty(); words = lines.next()) {
    const std::string_view command = words[0].text;
    if (has_ended && command != ".model")
      source.fail_at(words[0].at, "expected nothing after .end, but found {}", quote(command));
    if (has_ended || (command == ".model" && !model.is_empty()))
      source.fail_at(words[0].at, "a second model starts here: flatten the design first");
    if (command == ".end") {
      has_ended = true;
    } else if (command == ".exdc" && !dont_cares) {
      dont_cares.emplace(source);
    } else {
      (dont_cares ? *dont_cares : model).take(words);
    }
  }
  if (!has_ended && lines.is_cut_short())
    source.fail_at(source.text.data() + source.text.size(), "the file is cut short after a \\");
  Circuit circuit = model.circuit();
  std::vector<std::string>& assumptions = circuit.notes.assumptions;
  if (dont_cares)
    assumptions.emplace_back(
        "the circuit is built as written, and every input matters: the don't-care conditions "
        "after .exdc are not used");
  if (!has_ended) assumptions.emplace_back("the file is whole, though it has no .end");
  return circuit;
}

}  // namespace

bool is_blif(std::string_view text) {
  BlifLines lines(text.substr(0, 1 << 16), BlifLines::Break::splits);
  const std::vector<Word> words = lines.next();
  return !words.empty() && is_among(words[0].text, ".model .inputs .outputs");
}

// Nearly always, only one rule for a word that a backslash breaks gives a circuit at all.
Circuit read_blif(const Source& source) {
  const auto read_as_abc = [&]() -> std::optional<Circuit> {
    try {
      BlifLines lines(source.text, BlifLines::Break::splits);
      return read_blif_model(source, lines);
    } catch (const PlacedError&) {
      return std::nullopt;
    }
  };
  BlifLines lines(source.text, BlifLines::Break::joins);
  try {
    Circuit circuit = read_blif_model(source, lines);
    if (lines.first_broken_word() == nullptr) return circuit;
    if (const std::optional<Circuit> other = read_as_abc();
        other && to_text(*other) != to_text(circuit))
      circuit.notes.assumptions.push_back(fmt::format(
          "the word at {} goes on after the \\, as SIS and Yosys read it and ABC does not",
          source.place(lines.first_broken_word())));
    return circuit;
  } catch (const PlacedError&) {
    std::optional<Circuit> other = lines.first_broken_word() ? read_as_abc() : std::nullopt;
    if (!other) throw;
    return std::move(*other);
  }
}

}  // namespace weft
