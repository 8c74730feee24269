#include "engine/cli/verify.hpp"

#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

// Job arrays count from 0 or from 1, so N/N is another name for 0/N.
void read_shard(const std::string& text, VerifyOptions& options) {
  const std::size_t slash = text.find('/');
  const auto shard = parse_unsigned(text.substr(0, slash));
  const auto shards =
      slash == std::string::npos ? std::nullopt : parse_unsigned(text.substr(slash + 1));
  if (!shard || !shards || *shards == 0 || *shard > *shards || *shards > 1'000'000'000) {
    fail("--shard takes I/N with I from 0 to N - 1 or from 1 to N, not {}", quote(text));
  }
  options.shards = *shards;
  options.shard = *shard % *shards;
}

std::string redundancy_text(const Network& network, const Redundancy& redundancy) {
  std::string text;
  std::size_t layer = 0;
  for (const std::size_t index : redundancy.redundant) {
    while (network.layer_start(layer + 1) <= index) ++layer;
    text += fmt::format("  never swaps: comparator {} (wires {}, in layer {})\n", index,
                        join(decimals(network.comparator(index)), ":"), layer);
  }
  if (!redundancy.undecided.empty())
    return text + fmt::format("  {} more are undecided, and may never swap\n",
                              redundancy.undecided.size());
  return text.empty() ? "  every comparator swaps on some input\n" : text;
}

Exit verify_file(const std::string& file, const Arguments& arguments,
                 const std::optional<Property>& property, const VerifyOptions& options,
                 const Spread& spread) {
  std::optional<Model> model;
  Redundancy redundancy;
  const Verification verification = [&](const VerifyOptions& own) {
    model = load_model(file, arguments);
    const Network* network = arguments.has("--redundant") ? &as_network(*model, file) : nullptr;
    Verdict verdict;
    try {
      verdict = verify_model(*model, property, own);
      if (network != nullptr)
        with_progress(own, [&](const VerifyOptions& watched) {
          redundancy = find_redundant(*network, property, watched);
        });
    } catch (const Error& error) {
      fail("{}: {}", file, error.what());
    }
    return verdict;
  };
  const Verdict verdict = spread ? spread(verification, options) : verification(options);

  JsonLine line = verdict_json(file, verdict);
  std::string text = verdict_text(file, verdict);
  if (arguments.has("--redundant")) {
    line.raw("redundant", json_list(decimals(redundancy.redundant)))
        .raw("undecided", json_list(decimals(redundancy.undecided)));
    text += redundancy_text(std::get<Network>(model.value()), redundancy);
  }
  if (arguments.has("--shard")) line.raw("record", verdict.shard_record);
  arguments.has("--json") || arguments.has("--shard") ? print(line) : print(text);
  return worse(exit_code(verdict), redundancy.undecided.empty() ? success : undecided);
}

Exit run_verify(const Spread& spread, const Arguments& arguments) {
  const std::optional<Property> property = read_property(arguments);
  VerifyOptions options = read_verify_options(arguments);
  options.checkpoint = arguments.text("--checkpoint").value_or("");
  if (const auto shard = arguments.text("--shard")) read_shard(*shard, options);
  if ((arguments.has("--checkpoint") || arguments.has("--shard")) && arguments.operands.size() > 1)
    fail("--checkpoint and --shard take one file");
  if (spread && (arguments.has("--shard") || arguments.has("--redundant")))
    fail("--shard and --redundant are for the plain weft command");

  Exit exit = success;
  for (const std::string& file : arguments.operands) {
    if (InterruptGuard::interrupted()) {
      report("interrupted before " + file);
      return worse(exit, undecided);
    }
    try {
      exit = worse(exit, verify_file(file, arguments, property, options, spread));
    } catch (const Error& error) {
      report(error.what());
      if (arguments.has("--json")) print(JsonLine().text("file", file).text("error", error.what()));
      exit = bad_input;
    }
  }
  return exit;
}

}  // namespace

Command verify_command(const Spread& spread) {
  return {"verify",
          "Prove a network or circuit right, or show an input that breaks it",
          "FILE...",
          "Networks or circuits; - is standard input",
          Options{property_option(),
                  {"--method",
                   "M",
                   "auto (default), exhaustive, sets, sat or random",
                   "",
                   {"auto", "exhaustive", "sets", "sat", "random"}},
                  {"--samples", "N", "Samples for the random method (default: 2^20)"},
                  {"--seed", "S", "Seed of the samples (default: 0)"},
                  {"--redundant", "", "Also list the comparators that never swap"},
                  {"--checkpoint", "FILE", "Keep the run's place here, and resume from it"},
                  {"--shard", "I/N", "Do one part of N, and print JSON for weft merge"}} +
              budget_options() + reading_options() + Options{json_option()},
          {"weft verify examples/sort4.cn", "weft verify --property median --json networks/*.json",
           "weft verify big.json --method random --samples 1e9",
           "weft verify big.json --time-limit 0 --checkpoint big.checkpoint"},
          std::bind_front(run_verify, spread)};
}

Command verify_command() { return verify_command(nullptr); }

}  // namespace weft::cli
