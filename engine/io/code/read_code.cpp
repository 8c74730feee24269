// Which parts of a file get a verdict. A function that another network calls is a helper of that
// one. A function that cannot be read is an error, unless it plainly orders no keys.
#include "engine/io/code/read_code.hpp"

#include <algorithm>

#include "engine/io/code/looks.hpp"
#include "engine/io/code/recover.hpp"

namespace weft::code {
namespace {

struct Unit {
  const Function* function;
  Reading reading{};
  std::set<const Function*> inlined{};
  std::size_t inputs = 0;
};

// A table of comparators that a function returns, as {{0, 1}, {2, 3}}.
bool collect_table(const Value& value, std::vector<std::vector<Wire>>& comparators) {
  const std::span<const Value> items = value.items();
  if (value.kind != Value::list || items.empty()) return false;
  if (items[0].kind == Value::list)
    return std::ranges::all_of(items,
                               [&](const Value& item) { return collect_table(item, comparators); });
  comparators.emplace_back();
  return items.size() == 2 && std::ranges::all_of(items, [&](const Value& item) {
           comparators.back().push_back(static_cast<Wire>(item.integer));
           return item.kind == Value::number && item.integer >= 0 && item.integer < 1 << 24;
         });
}

class CodeReader {
 public:
  CodeReader(const Source& source, const ReadOptions& options,
             std::span<const std::string_view> blocks)
      : source_(source), options_(options), blocks_(blocks), outline_(source) {
    const Heading heading =
        source.placing(source.text.data(), [&] { return Heading(source.text); });
    if (!options_.inputs) options_.inputs = heading.inputs;
    if (!options_.property) options_.property = heading.property;
  }

  std::vector<Reading> run(std::optional<std::size_t> stated_inputs) {
    if (!options_.inputs &&
        outline_.functions.size() + (outline_.has_loose_statements ? 1 : 0) <= 1)
      options_.inputs = stated_inputs;
    if (!options_.function.empty()) return chosen();
    for (const Function& function : outline_.functions) units_.push_back(read(function));
    if (outline_.has_loose_statements) units_.push_back(read(outline_.loose));
    read_macros();
    std::set<const Function*> helpers;
    for (const Unit& unit : units_) {
      if (!unit.reading.model) continue;
      helpers.insert(unit.inlined.begin(), unit.inlined.end());
      if (unit.inputs > 2) networks_.insert(unit.function->name.text);
    }
    // What a function that cannot be read has called so far is its helper, unless it is a network.
    for (const Unit& unit : units_) {
      for (const Function* called : unit.inlined) {
        if (!networks_.contains(called->name.text)) helpers.insert(called);
      }
    }
    constexpr std::size_t longest_comparator = 100;
    std::set<std::string_view> comparators;
    for (const Unit& unit : units_) {
      const Lexemes body = unit.function->body;
      if (unit.reading.model ? unit.inputs == 2 && unit.reading.head && !gives_one(unit)
                             : body.size() < longest_comparator && exchanges(body))
        comparators.insert(unit.function->name.text);
    }
    std::vector<Reading> readings;
    for (Unit& unit : units_) {
      if (unit.reading.head && std::ranges::any_of(unit.function->body, [&](const Lexeme& word) {
            return comparators.contains(word.text);
          }))
        unit.reading.head->looks_like_a_sorter = true;
      const bool is_helper =
          helpers.contains(unit.function) && !unit.inlined.contains(unit.function);
      if (!is_helper && !unit.reading.model && unit.reading.error.empty() &&
          sounds_like_a_sorter(unit.function->name.text) && !unit.function->is_macro)
        unit.reading.error = compares_nothing(*unit.function);
      unit.reading.role = is_helper      ? Reading::helper
                          : counts(unit) ? Reading::checked
                                         : Reading::passed_over;
      readings.push_back(std::move(unit.reading));
    }
    for (const Lexeme* name : sorters_made_in(outline_.loose.body)) {
      if (outline_.by_name.contains(name->text)) continue;
      readings.push_back({.function = std::string(name->text),
                          .role = Reading::passed_over,
                          .head = FunctionHead{.name = std::string(name->text),
                                               .line = name->line,
                                               .parameters = 1,
                                               .is_a_guess = true}});
    }
    return readings;
  }

 private:
  std::string name_of(const Function& function) const {
    const std::string name(function.name.text);
    const auto [first, end] = outline_.by_name.equal_range(function.name.text);
    return first == end || std::next(first) == end ? name
                                                   : fmt::format("{}:{}", name, function.name.line);
  }

  std::string compares_nothing(const Function& function) const {
    return fmt::format("{}: there are no comparators: {} compares no two keys",
                       source_.place(function.name.at), quote(function.name.text));
  }

  Unit read(const Function& function) {
    Unit unit{&function};
    const auto base = static_cast<std::int64_t>(
        options_.base.value_or(outline_.dialect == Dialect::julia ? 1 : 0));
    Callees callees(source_);
    std::optional<Machine> machine;
    FunctionHead head{std::string(function.name.text), function.scope, function.name.line,
                      split_at_commas(function.parameter_list, true).size()};
    try {
      machine.emplace(outline_, callees, base).run(function);
      if (!callees.empty()) {
        callees.decide();
        machine.emplace(outline_, callees, base).run(function);
      }
      if (!machine->terms.sorters().empty()) {
        refuse_second_block(machine->terms.sorters());
        const Wires wires = find_wires(*machine, {options_.inputs, !options_.base && base == 0});
        unit.inputs = wires.homes.size();
        if (&function == &outline_.loose && !options_.inputs &&
            outline_.case_label.value_or(unit.inputs) != std::ssize(wires.homes))
          machine->memory.assumptions.insert(fmt::format(
              "there are {} inputs, whatever the case says (--inputs overrides)", unit.inputs));
        unit.reading = recover(*machine, wires, options_.property, function.name.text);
        const Object* home = wires.homes[0].object;
        head.is_callable = !wires.is_mean && !wires.go_elsewhere && !machine->algebra.used_bits &&
                           (home->role == Object::parameter || home->overlaps == home) &&
                           wires.homes[0].index == 0 && base == 0;
      } else {
        read_without_comparators(*machine, unit);
      }
    } catch (const PlacedError& error) {
      unit.reading.error = error.what();
    } catch (const Error& error) {
      unit.reading.error = fmt::format("{}: {}", source_.place(function.name.at), error.what());
    }
    if (outline_.budget.is_spent()) throw PlacedError(unit.reading.error);
    if (machine) unit.inlined = std::move(machine->inlined);
    if (&function == &outline_.loose) return unit;
    unit.reading.function = name_of(function);
    head.looks_like_a_sorter =
        (machine && machine->terms.sorters().size() > 2) || exchanges(function.body);
    for (const Function* called : unit.inlined) head.callees.push_back(called->name.line);
    if (!function.is_macro) unit.reading.head = std::move(head);
    return unit;
  }

  // Two blocks of a page are more likely two versions of a network than two parts of one.
  void refuse_second_block(const std::vector<Terms::Sorter>& sorters) const {
    const auto block_of = [&](const Terms::Sorter& sorter) {
      return std::ranges::upper_bound(blocks_, sorter.at, {},
                                      [](std::string_view block) { return block.data(); });
    };
    if (block_of(sorters.front()) != block_of(sorters.back()))
      source_.fail_at(sorters.back().at,
                      "this is in a second block of code: keep one network in a file");
  }

  // It may have made none because what it compares could not be followed.
  void read_without_comparators(Machine& machine, Unit& unit) const {
    if (std::vector<std::vector<Wire>> table; collect_table(machine.result, table)) {
      for (const std::vector<Wire>& comparator : table)
        unit.inputs = std::max<std::size_t>(unit.inputs, std::ranges::max(comparator) + 1);
      Network network = Network::from_comparators(options_.inputs.value_or(unit.inputs), table);
      network.notes.property = options_.property;
      unit.reading.model = std::move(network);
      return;
    }
    std::vector<Value> values{machine.result};
    values.insert(values.end(), machine.result.items().begin(), machine.result.items().end());
    for (const Memory::Store& store : machine.memory.stores) values.push_back(store.value);
    for (const Value& value : values) {
      const bool chooses_keys =
          value.kind == Value::cases && value.items()[0].kind != Value::number;
      if (chooses_keys || (value.kind == Value::unknown && !value.is_loadable)) {
        source_.fail_at(value.at, "cannot follow {}: {}", excerpt(value.at),
                        chooses_keys ? "the result is not the smaller or the larger of the two keys"
                                     : value.why);
      }
    }
  }

  // Macros that nothing uses. Beside other networks, only those that could be whole ones count.
  void read_macros() {
    const bool are_alone =
        std::ranges::none_of(units_, [&](const Unit& unit) { return counts(unit); });
    std::vector<std::pair<const Macro*, const Function*>> unused;
    for (const Macro& macro : outline_.macros.all()) {
      if (macro.is_used || macro.body.size() < 4 || !macro.fault.empty() ||
          (!are_alone && macro.parameters.size() > 1))
        continue;
      unused.emplace_back(&macro, &outline_.as_function(macro));
    }
    for (const auto& [macro, function] : unused) {
      if (macro->is_used) continue;  // by another of them
      Unit unit = read(*function);
      if (are_alone || unit.inputs > 2 ||
          std::ranges::count(function->body, ";", &Lexeme::text) > 4)
        units_.push_back(std::move(unit));
    }
  }

  std::vector<Reading> chosen() {
    std::vector<Reading> readings;
    std::vector<std::string> names;
    const auto consider = [&](const Function& function) {
      Reading reading = read(function).reading;
      if (!reading.model && reading.error.empty()) reading.error = compares_nothing(function);
      readings.push_back(std::move(reading));
    };
    for (const Function& function : outline_.functions) {
      names.push_back(name_of(function));
      // Its name may come from a macro.
      const std::string_view written(
          function.name.at,
          std::find_if_not(function.name.at, &source_.text.back(), is_word_character));
      if (options_.function == function.name.text || options_.function == names.back() ||
          options_.function == written)
        consider(function);
    }
    const bool is_function = !readings.empty();
    for (const Macro& macro : outline_.macros.all()) {
      names.emplace_back(macro.name.text);
      if (!is_function && options_.function == macro.name.text)
        consider(outline_.as_function(macro));
    }
    if (names.empty()) fail("{}: the file defines no function", source_.name);
    if (readings.empty()) fail_unknown("function", options_.function, names);
    return readings;
  }

  bool gives_one(const Unit& unit) const {
    return std::visit([](const auto& held) { return held.notes.property; },
                      unit.reading.model.value()) != options_.property;
  }

  // Whether the unit gets a verdict, or an error.
  bool counts(const Unit& unit) const {
    // A lone min(a, b) is a helper that nothing uses.
    if (unit.reading.model) return unit.inputs > 2 || !gives_one(unit) || units_.size() == 1;
    return !unit.reading.error.empty() &&
           (may_order_keys(unit.function->body) ||
            sounds_like_a_sorter(unit.function->name.text)) &&
           !is_driver(*unit.function);
  }

  // A `main` that tries out one of the file's networks.
  bool is_driver(const Function& function) const {
    const auto mentions = [&](const auto& test) {
      return std::ranges::any_of(function.body, test);
    };
    const bool is_main = function.name.is("main") || function.name.text.starts_with("test") ||
                         (&function == &outline_.loose && mentions([](const Lexeme& lexeme) {
                           return lexeme.is_any("__name__ print println assert export");
                         }));
    return is_main &&
           mentions([&](const Lexeme& lexeme) { return networks_.contains(lexeme.text); });
  }

  const Source& source_;
  ReadOptions options_;
  std::span<const std::string_view> blocks_;
  Outline outline_;
  std::vector<Unit> units_;
  std::set<std::string_view> networks_;
};

}  // namespace

std::vector<Reading> read_code(const Source& source, const ReadOptions& options,
                               std::optional<std::size_t> stated_inputs,
                               std::span<const std::string_view> blocks) {
  return CodeReader(source, options, blocks).run(stated_inputs);
}

Heading::Heading(std::string_view text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  const std::vector<std::string_view> words = split(line.substr(0, 200), ' ');
  const bool is_network = line.starts_with("// A network on ") && words.size() > 7;
  if (!is_network && !(line.starts_with("// A monotone circuit on ") && words.size() > 5)) return;
  inputs = parse_unsigned(words[is_network ? 4 : 5]);
  if (const std::vector<std::string_view> quoted = split(line, '\''); quoted.size() == 3)
    property = Property::parse(quoted[1]);
}

std::string sorter_assumption(std::string_view callee, std::size_t wires, bool downward) {
  return fmt::format("{} is not defined here, and is taken to sort its {} wires, {} first", callee,
                     wires, downward ? "largest" : "smallest");
}

}  // namespace weft::code
