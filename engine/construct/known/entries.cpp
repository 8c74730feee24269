#include "engine/construct/known/entries.hpp"

#include <tuple>

#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft {

extern const std::string_view catalogue_text;  // made from catalogue.txt by cmake/Search.cmake

namespace {

constexpr std::string_view catalogue_legend =
    "# Written by `./run catalogue`: see docs/searching.md.\n"
    "# kind, inputs, k, size, depth | how it was found | comparators, each a list of wires\n";

// Takes what comes before the next `separator` off `text`.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), taken.size() + 1));
  return taken;
}

std::optional<Entry> read_entry(std::string_view line) {
  const std::string_view kind = take_until(line, ' ');
  std::array<std::uint64_t, 4> numbers{};
  for (std::uint64_t& number : numbers) number = parse_unsigned(take_until(line, ' ')).value_or(0);
  const auto [inputs, arity, size, depth] = numbers;
  if ((kind != "sorter" && kind != "median") || std::ranges::min(numbers) == 0 ||
      inputs > most_mask_wires || !take_until(line, '|').empty())
    return std::nullopt;
  const std::string_view origin = trim(take_until(line, '|'));
  return Entry{kind == "median", inputs, arity, {depth, size}, origin, trim(line)};
}

auto order_of(const Entry& entry) {
  return std::tuple(entry.median, entry.inputs, entry.arity, entry.cost.size);
}

}  // namespace

std::string Entry::name() const {
  return fmt::format("{} {} with k = {}", median ? "median" : "sorter", inputs, arity);
}

Sequence Entry::sequence() const {
  Sequence masks;
  for (std::string_view rest = comparators; !rest.empty();) {
    Mask& mask = masks.emplace_back();
    for (std::string_view wires = take_until(rest, ' '); !wires.empty();) {
      const std::string_view word = take_until(wires, ',');
      const std::uint64_t wire = parse_unsigned(word).value_or(inputs);
      if (wire >= inputs) fail("the catalogue's {} has no wire {}", name(), quote(word));
      mask |= wire_bit(wire);
    }
  }
  return masks;
}

Catalogue::Catalogue(std::string_view text) {
  if (take_until(text, '\n') != empty_text)
    fail("line 1: a catalogue begins with '{}'", empty_text);
  for (std::size_t number = 2; !text.empty(); ++number) {
    const std::string_view line = take_until(text, '\n');
    if (line.empty() || line[0] == '#') continue;
    const std::optional<Entry> entry = read_entry(line);
    if (!entry) fail("line {}: expected KIND N K SIZE DEPTH | ORIGIN | COMPARATORS", number);
    entries_.push_back(*entry);
  }
  if (!std::ranges::is_sorted(entries_, {}, order_of)) std::ranges::sort(entries_, {}, order_of);
}

const Catalogue& Catalogue::built_in() {
  static const Catalogue catalogue(catalogue_text);
  return catalogue;
}

const Catalogue& Catalogue::none() {
  static const Catalogue catalogue(empty_text);
  return catalogue;
}

std::span<const Entry> Catalogue::with_inputs(bool median, std::size_t inputs) const {
  const auto key = [](const Entry& entry) { return std::pair(entry.median, entry.inputs); };
  const auto before = [&](std::size_t count) {
    return std::ranges::lower_bound(entries_, std::pair(median, count), {}, key);
  };
  return {before(inputs), before(inputs + 1)};
}

const Entry* Catalogue::best(bool median, std::size_t inputs, std::size_t arity,
                             Minimize goal) const {
  const Entry* best = nullptr;
  for (const Entry& entry : with_inputs(median, inputs)) {
    if (entry.arity <= arity && (best == nullptr || !is_better(best->cost, entry.cost, goal)))
      best = &entry;
  }
  return best;
}

bool Catalogue::offer(bool median, std::size_t inputs, std::size_t arity, const Sequence& sequence,
                      std::string origin) {
  const auto is_rival = [&](const Entry& entry) {
    return entry.median == median && entry.inputs == inputs && entry.arity == arity;
  };
  Entry offered{median, inputs, arity, packed_cost(sequence)};
  Entry smallest = offered, shallowest = offered;
  for (const Entry& entry : with_inputs(median, inputs)) {
    if (!is_rival(entry)) continue;
    if (!is_better(smallest.cost, entry.cost, Minimize::size)) smallest = entry;
    if (!is_better(shallowest.cost, entry.cost, Minimize::depth)) shallowest = entry;
  }
  if (!smallest.comparators.empty() && !shallowest.comparators.empty()) return false;

  std::vector<std::string> words;
  for (const Sequence& layer : layers_of(sequence)) {
    for (const Mask mask : layer) words.push_back(join(decimals(wire_list(mask)), ","));
  }
  offered.comparators = offered_.emplace_back(join(words, " "));
  offered.origin = offered_.emplace_back(std::move(origin));
  std::erase_if(entries_, is_rival);
  entries_.push_back(offered);
  for (const Entry& held : {smallest, shallowest}) {
    if (!held.comparators.empty()) entries_.push_back(held);
  }
  std::ranges::sort(entries_, {}, order_of);
  return true;
}

std::string Catalogue::text() const {
  std::string text = fmt::format("{}\n{}", empty_text, catalogue_legend);
  for (const Entry& entry : entries_) {
    text += fmt::format("{} {} {} {} {} | {} | {}\n", entry.median ? "median" : "sorter",
                        entry.inputs, entry.arity, entry.cost.size, entry.cost.depth, entry.origin,
                        entry.comparators);
  }
  return text;
}

}  // namespace weft
