// `./run catalogue`: tries to improve a catalogue file. It searches one cell after another, each
// from the best that the file gives for it so far. Each gain is spread to the neighbouring cells.
#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "engine/cli/common.hpp"
#include "engine/cli/run.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/construct/known/derive.hpp"
#include "engine/io/json.hpp"
#include "engine/io/output_file.hpp"
#include "engine/search/run.hpp"
#include "engine/search/tool/tables.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

struct Cell {
  std::string kind;
  std::size_t inputs, arity;
  Minimize goal;
};

// The numbers from `least` to `most` that an option such as "8,12-16" names, in its order.
std::vector<std::size_t> chosen(const Arguments& arguments, const std::string& option,
                                std::size_t least, std::size_t most) {
  std::vector<std::size_t> numbers;
  std::istringstream list(arguments.text(option).value_or(fmt::format("{}-{}", least, most)));
  for (std::string range; std::getline(list, range, ',');) {
    const auto from = parse_unsigned(range.substr(0, range.find('-')));
    const auto to = parse_unsigned(range.substr(range.find('-') + 1));
    if (!from || !to) fail("{} takes a list such as 8,12-16, not {}", option, quote(range));
    const std::size_t first = numbers.size();
    for (std::size_t number = least; number <= most; ++number) {
      if (number >= std::min(*from, *to) && number <= std::max(*from, *to))
        numbers.push_back(number);
    }
    if (*from > *to) std::reverse(numbers.data() + first, numbers.data() + numbers.size());
  }
  return numbers;
}

std::vector<Cell> cells_of(const Arguments& arguments) {
  std::vector<Cell> cells;
  const std::optional<std::string> only = arguments.text("--minimize");
  for (const std::string kind : {"sorter", "median"}) {
    if (arguments.text("--kind").value_or(kind) != kind) continue;
    for (const std::size_t k : chosen(arguments, "--arity", 2, 8)) {
      for (const std::size_t n : chosen(arguments, "--inputs", k + 1, k == 2 ? 64 : 32)) {
        for (const Minimize goal : {Minimize::size, Minimize::depth}) {
          if (!only || parse_minimize(*only) == goal) cells.push_back({kind, n, k, goal});
        }
      }
    }
  }
  if (cells.empty())
    fail("no such cell: there are sorters and medians, to -n 64 for -k 2, and to -n 32 for -k 3-8");
  return cells;
}

std::string origin_of(const Network& network) {
  Source source("construction", network.notes.json.at("construction"));
  JsonObject notes(JsonCursor::open(source));
  return notes.take("from").string("an origin");
}

Exit improve(const Arguments& arguments) {
  const std::string& path = arguments.operands[0];
  std::ifstream file(path);
  if (!file) fail("{}: cannot be read", path);
  const std::string text(std::istreambuf_iterator<char>(file), {});
  std::optional<Catalogue> catalogue;
  try {
    catalogue.emplace(text);
  } catch (const Error& error) {
    fail("{}: {}", path, error.what());
  }
  const auto close_and_write = [&](std::size_t least_arity) {
    for (std::size_t arity = least_arity; arity <= 8; ++arity) spread_gains(*catalogue, arity);
    OutputFile output(path);
    output.write(catalogue->text());
    output.commit();
    const std::optional<std::string> tables = arguments.text("--tables");
    if (!tables) return;
    OutputFile page(*tables);
    page.write(catalogue_tables(*catalogue));
    page.commit();
  };
  const std::vector<Cell> cells = cells_of(arguments);
  close_and_write(2);
  const InterruptGuard guard;
  for (const Cell& cell : cells) {
    if (InterruptGuard::interrupted()) return undecided;
    const SearchOptions options{
        .inputs = cell.inputs,
        .arity = cell.arity,
        .minimize = cell.goal,
        .fresh = arguments.has("--fresh"),
        .time_limit = arguments.real("--time-limit").value_or(1),
        .seed = arguments.number("--seed").value_or(0),
        .threads = arguments.number("--threads").value_or(0),
        .on_progress = [](const SearchResult&) { return !InterruptGuard::interrupted(); }};
    const SearchResult result =
        searching::run_search(cell.kind, options, {.catalogue = &*catalogue});
    if (!result.network) continue;
    const std::string origin = fmt::format(
        "by {}, seed {}, {} steps, from {}", cell.goal == Minimize::size ? "size" : "depth",
        options.seed, approximately(static_cast<double>(result.steps)), origin_of(*result.network));
    if (!catalogue->offer(cell.kind == "median", cell.inputs, cell.arity,
                          sequence_of(*result.network), origin))
      continue;
    close_and_write(cell.arity);
    print(fmt::format("{} -n {} -k {}: size {}, depth {}, {}\n", cell.kind, cell.inputs, cell.arity,
                      result.network->size(), result.network->depth(), origin));
  }
  return success;
}

Command improve_command() {
  return {"improve",
          "Search each cell of a catalogue, and write every gain back",
          "FILE",
          "The catalogue",
          {{"--kind", "KIND", "Only sorter, or only median"},
           {"--inputs", "LIST", "Only these, such as 8,12-16 or 32-17", "-n"},
           {"--arity", "LIST", "Only these", "-k"},
           {"--minimize", "WHAT", "Only depth, or only size"},
           {"--fresh", "", "Start each search from nothing"},
           {"--time-limit", "SECONDS", "For each cell (default: 1)"},
           {"--seed", "S", "Of the random choices (default: 0)"},
           {"--tables", "FILE", "Also write its sizes and depths there, as Markdown"},
           threads_option()},
          {"./run catalogue --kind median -k 2 -n 24-26 --time-limit 600"},
          improve};
}

}  // namespace
}  // namespace weft::cli

int main(int argc, char** argv) {
  return weft::cli::run({weft::cli::improve_command()}, argc, argv);
}
