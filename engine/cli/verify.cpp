#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/support/fail.hpp"

namespace weft::cli {
namespace {

Exit verify_file(const std::string& file, const Arguments& arguments,
                 const std::optional<Property>& property, const VerifyOptions& options) {
  const Model model = load_model(file, arguments);
  Verdict verdict;
  try {
    with_progress(options, [&](const VerifyOptions& watched) {
      verdict =
          std::visit([&](const auto& held) { return verify(held, property, watched); }, model);
    });
  } catch (const Error& error) {
    fail("{}: {}", file, error.what());
  }
  print(arguments.has("--json") ? verdict_json(file, verdict).object() + "\n"
                                : verdict_text(file, verdict));
  return exit_code(verdict, options.method);
}

Exit run(const Arguments& arguments) {
  const std::optional<Property> property = read_property(arguments);
  const VerifyOptions options = read_verify_options(arguments);
  Exit exit = success;
  for (const std::string& file : arguments.operands) {
    if (InterruptGuard::interrupted()) {
      report("interrupted before " + file);
      return worse(exit, undecided);
    }
    try {
      exit = worse(exit, verify_file(file, arguments, property, options));
    } catch (const Error& error) {
      report(error.what());
      if (arguments.has("--json")) print(JsonLine().text("file", file).text("error", error.what()));
      exit = bad_input;
    }
  }
  return exit;
}

}  // namespace

Command verify_command() {
  return {"verify",
          "Prove a network or circuit right, or show an input that breaks it",
          "FILE...",
          "Networks or circuits; - is standard input",
          Options{property_option(),
                  {"--method",
                   "M",
                   "auto (default), exhaustive, sets or random",
                   "",
                   {"auto", "exhaustive", "sets", "random"}},
                  {"--samples", "N", "Samples for the random method (default: 2^20)"},
                  {"--seed", "S", "Seed of the samples (default: 0)"}} +
              budget_options() + reading_options() + Options{json_option()},
          {"weft verify examples/sort4.cn", "weft verify --property median --json networks/*.json",
           "weft verify big.json --method random --samples 1e9"},
          run};
}

}  // namespace weft::cli
