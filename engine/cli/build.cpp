#include <fmt/format.h>

#include "engine/cli/build_options.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/construct/catalogue.hpp"
#include "engine/construct/plan.hpp"
#include "engine/io/json.hpp"

namespace weft::cli {
namespace {

template <class Built>
void summarise(const Built& built, bool as_json) {
  const std::string& construction = built.notes.json.at("construction");
  if (as_json) {
    return print(JsonLine()
                     .number("inputs", built.inputs())
                     .number("size", built.size())
                     .number("depth", built.depth())
                     .number("arity", built.arity())
                     .raw("construction", construction));
  }
  Source source("construction", construction);
  JsonObject notes(JsonCursor::open(source));
  report(fmt::format("built by {}: {} inputs, size {}, depth {}, {} {}",
                     notes.take("built_by").string("a name"), built.inputs(), built.size(),
                     built.depth(), std::is_same_v<Built, Network> ? "k =" : "fan-in",
                     built.arity()));
  for (const std::string key : {"remark", "known"}) {
    if (notes.has(key)) report(notes.take(key).string(key));
  }
}

// A size that is not measured is an upper bound.
void tell_of_a_smaller(const Network& built, std::string_view kind, BuildOptions options) {
  if (find_kind(kind, options).role != Kind::goal) return;
  options.minimize = Minimize::size;
  const Plan plan(kind, options, false);
  const Candidate& other = plan.chosen();
  if (other.cost.size < built.size())
    report(fmt::format("--minimize size gives {}size {}, in depth {}",
                       other.measured ? "" : "at most ", other.cost.size, other.cost.depth));
}

Exit run_build(const Arguments& arguments) {
  const std::string output = json_output(arguments, "build");
  BuildOptions options = read_build_options(arguments);
  if (arguments.has("--proved")) options.proved = read_verify_options(arguments);
  const Model model = build(arguments.operands[0], options);
  save(model, output);
  // On standard output, the network is itself the JSON result.
  std::visit([&](const auto& built) { summarise(built, arguments.has("--json") && output != "-"); },
             model);
  if (const auto* network = std::get_if<Network>(&model);
      network != nullptr && !arguments.has("--minimize") && !arguments.has("--json"))
    tell_of_a_smaller(*network, arguments.operands[0], options);
  return success;
}

}  // namespace

Command build_command() {
  return {"build",
          "Build a network or circuit",
          "KIND",
          wrapped(kind_names()),
          construction_options() + circuit_options() +
              Options{{"--proved", "", "Write only what verify proves, trying further seeds"}} +
              budget_options() +
              Options{output_option(), {"--json", "", "With -o: print a summary as JSON"}},
          {"weft build sorter -n 256 -k 16 -o sorter.json",
           "weft build median -n 25 --minimize size", "weft build cube -n 216 | weft verify -",
           "weft build majority -n 15 --gates and-or", "weft build valiant -n 9 --proved"},
          run_build,
          kind_names()};
}

}  // namespace weft::cli
