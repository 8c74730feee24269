#include <fmt/format.h>

#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"

namespace weft::cli {
namespace {

Exit run_prune(const Arguments& arguments) {
  const std::string& file = arguments.operands[0];
  const std::string output = arguments.text("--output").value_or("-");
  const Model model = load_model(file, arguments);
  const Network& network = as_network(model, file);
  Pruned pruned{network, {}};
  with_progress(read_verify_options(arguments), [&](const VerifyOptions& options) {
    pruned = prune(network, read_property(arguments), options);
  });

  const bool proved = pruned.verdict.outcome == Outcome::proved;
  const std::size_t removed = network.size() - pruned.network.size();
  if (proved) save(pruned.network, output);
  if (arguments.has("--json") && !(proved && output == "-")) {
    print(verdict_json(file, pruned.verdict)
              .number("removed", removed)
              .raw("minimal", pruned.minimal ? "true" : "false"));
  } else if (proved) {
    report(fmt::format("removed {} of {} comparators, and proved '{}' of the rest; {}", removed,
                       network.size(), pruned.verdict.property.name(),
                       pruned.minimal
                           ? "each of them is needed"
                           : "not each of them could be shown to be needed (see --time-limit)"));
  } else {
    print_error_text(verdict_text(file, pruned.verdict, /*in_colour=*/false));
    report("nothing was written: only a network that is proved can be pruned");
  }
  return exit_code(pruned.verdict);
}

}  // namespace

Command prune_command() {
  return {"prune",
          "Remove the comparators that a property does not need, and prove the rest",
          "FILE",
          "A network; - is standard input",
          Options{property_option(), output_option()} + budget_options() + reading_options() +
              Options{json_option()},
          {"weft prune examples/sort4.cn --property median -o median4.json"},
          run_prune};
}

}  // namespace weft::cli
