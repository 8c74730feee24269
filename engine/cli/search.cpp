// `weft search`: reads the options, shows the best so far, and sums up.
#include "engine/cli/search.hpp"

#include <fmt/format.h>

#include "engine/cli/build_options.hpp"
#include "engine/cli/common.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/search/request.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

std::optional<Network> given_network(const Arguments& arguments, const std::string& option) {
  const std::optional<std::string> file = arguments.text(option);
  if (!file) return std::nullopt;
  return as_network(load(*file, {.base = arguments.number("--base"), .on_note = report}), *file);
}

SearchOptions read_search_options(const Arguments& arguments) {
  const std::optional<std::string> minimize = arguments.text("--minimize");
  return {.inputs = arguments.has("--start") ? arguments.number("--inputs").value_or(0)
                                             : arguments.required_number("--inputs"),
          .arity = arguments.number("--arity"),
          .minimize = minimize ? std::optional(parse_minimize(*minimize)) : std::nullopt,
          .rank = arguments.number("--rank"),
          .top = arguments.number("--top"),
          .first = arguments.number("--first"),
          .fresh = arguments.has("--fresh"),
          .start = given_network(arguments, "--start"),
          .prefix = given_network(arguments, "--prefix"),
          .max_depth = arguments.number("--max-depth"),
          .target = arguments.number("--target"),
          .time_limit = arguments.real("--time-limit"),
          .steps = arguments.number("--steps"),
          .seed = arguments.number("--seed").value_or(0),
          .threads = arguments.number("--threads").value_or(0),
          .output = json_output(arguments, "search")};
}

std::string best_text(const SearchResult& result) {
  if (!result.network) return "no network yet";
  return fmt::format("size {}, depth {}", result.network->size(), result.network->depth());
}

SearchResult watched_search(const Arguments& arguments, SearchOptions options,
                            const Sharing& sharing) {
  if (!sharing.writes) options.output.clear();
  const InterruptGuard guard;
  ProgressBar bar("steps");
  options.on_progress = [&](const SearchResult& so_far) {
    bar.show(fmt::format("best: {}; {:.0f} s;", best_text(so_far), so_far.seconds),
             static_cast<double>(so_far.steps), 0);
    return (!sharing.on_progress || sharing.on_progress(so_far)) && !InterruptGuard::interrupted();
  };
  // Standard output waits until the progress line is gone.
  if (options.output == "-") options.output.clear();
  return searching::run_search(arguments.operands[0], options, sharing.surroundings);
}

std::string standing_text(const Network& network, const searching::Standing& standing) {
  std::string text = fmt::format("it {} the best that Weft knew, of size {} and depth {}",
                                 standing.is_better  ? "beats"
                                 : standing.is_worse ? "is short of"
                                                     : "equals",
                                 standing.known.size, standing.known.depth);
  if (!standing.published) return text;
  const auto against = [](std::uint64_t own, std::uint64_t published) {
    return own == published ? fmt::format("equals the published {}", published)
           : own < published
               ? fmt::format("beats the published {} by {}", published, published - own)
               : fmt::format("is {} over the published {}", own - published, published);
  };
  return fmt::format("{}; its size {}, and its depth {}", text,
                     against(network.size(), standing.published->size),
                     against(network.depth(), standing.published->depth));
}

JsonLine summary_json(const SearchResult& result,
                      const std::optional<searching::Standing>& standing) {
  JsonLine line;
  if (result.network) {
    line.number("inputs", result.network->inputs())
        .number("size", result.network->size())
        .number("depth", result.network->depth())
        .number("arity", result.network->arity())
        .text("property", result.network->notes.property.value().name());
  }
  if (standing) {
    line.number("known_size", standing->known.size)
        .number("known_depth", standing->known.depth)
        .raw("beats_known", standing->is_better ? "true" : "false");
  }
  if (standing && standing->published)
    line.number("published_size", standing->published->size)
        .number("published_depth", standing->published->depth);
  return line.raw("reached", result.reached ? "true" : "false")
      .raw("optimal", result.optimal ? "true" : "false")
      .number("steps", result.steps)
      .real("seconds", result.seconds);
}

Exit run_search_command(const SpreadSearch& spread, const Arguments& arguments) {
  const SearchOptions options = read_search_options(arguments);
  const Searching searching = std::bind_front(watched_search, std::cref(arguments), options);
  const SearchResult result = spread ? spread(searching) : searching({});
  // On standard output, the network is itself the JSON result.
  const bool prints_network = result.network && json_output(arguments, "search") == "-";
  if (prints_network) save(*result.network, "-");
  const std::string effort = fmt::format(
      "{} steps in {:.1f} s", approximately(static_cast<double>(result.steps)), result.seconds);
  std::optional<searching::Standing> standing;
  if (result.network)
    standing = searching::standing_of(*result.network, arguments.operands[0], options);
  if (arguments.has("--json") && !prints_network) {
    print(summary_json(result, standing));
  } else if (result.network) {
    report(fmt::format("proved '{}' on {} inputs: {}, k = {}; {}{}",
                       result.network->notes.property.value().name(), result.network->inputs(),
                       best_text(result), result.network->arity(), effort,
                       result.optimal ? "; it meets the lower bound" : ""));
    report(standing_text(*result.network, standing.value()));
  }
  if (result.reached) return success;
  report(result.network
             ? "that is the best so far, and not yet what was asked: allow more time or steps"
             : fmt::format("no network was found and proved after {}: allow more", effort));
  return undecided;
}

}  // namespace

Command search_command(const SpreadSearch& spread) {
  return {"search",
          "Search for a smaller or shallower network, and prove it",
          "KIND",
          wrapped(searching::searchable_kinds()),
          goal_options() +
              Options{{"--fresh", "", "Start from nothing, not from the best that Weft knows"},
                      {"--start", "FILE", "Start from this network"},
                      {"--prefix", "FILE", "Begin the network with these comparators"},
                      {"--base", "0|1", "The number of the first wire in those files, if text"},
                      {"--max-depth", "D", "Find the smallest network within this depth"},
                      {"--target", "N", "Stop at this depth, or with --minimize size this size"},
                      {"--time-limit", "SECONDS", "0 is none (default: 60, or none with --steps)"},
                      {"--steps", "N", "Stop after N mutants; repeatable with --threads 1"},
                      {"--seed", "S", "Of the random choices (default: 0)"},
                      threads_option(),
                      output_option(),
                      {"--json", "", "With -o: print a summary as JSON"}},
          {"weft search sorter -n 16 --minimize size --fresh --target 60",
           "weft search median -n 25 -k 3 --time-limit 600 -o median.json",
           "weft search sorter -n 12 --max-depth 8 --target 40",
           "weft search select -n 20 --rank 5 --steps 1e7 --threads 1"},
          std::bind_front(run_search_command, spread),
          searching::searchable_kinds()};
}

Command search_command() { return search_command(nullptr); }

}  // namespace weft::cli
