#include "engine/cli/build_options.hpp"

#include "engine/support/fail.hpp"

namespace weft::cli {

Options goal_options() {
  return {{"--inputs", "N", "The number of inputs", "-n"},
          {"--arity", "K", "The widest sorter (default: 2, or what the construction needs)", "-k"},
          {"--minimize", "WHAT", "depth (default) or size", "", {"depth", "size"}},
          {"--rank", "R", "select: the rank to find, from 0"},
          {"--top", "K", "top: how many of the largest"},
          {"--first", "A", "merger: the length of the first list (default: half)"}};
}

Options construction_options() {
  return goal_options() +
         Options{{"--dimensions", "D", "cube: its dimensions (default: 3)"},
                 {"--arrays", "P", "s-merge: how many arrays (default: 2)"},
                 {"--unsorted", "S", "s-merge: each array is S-sorted (default: 0)"}};
}

Option gates_option() {
  return {"--gates",
          "G",
          "A circuit of threshold, majority or and-or gates",
          "",
          {"threshold", "majority", "and-or"}};
}

Options circuit_options() {
  return {
      gates_option(),
      {"--seed", "S", "Of a randomized circuit (default: 0)"},
      {"--layers", "L", "valiant, amplifier: layers of MAJ3 gates"},
      {"--width", "W", "amplifier: gates in a layer (default: n^3), rounded up to a power of two"},
      {"--independence", "T", "amplifier: its wiring is T-wise independent", "-t"},
      {"--ending",
       "E",
       "amplifier: approximate (default) or sampled",
       "",
       {"approximate", "sampled"}},
      {"--epsilon", "EPS", "approx-majority: the margin (default: 1/4)"},
      {"--inner",
       "KIND",
       "self-reduce, derandomize: amplifier (default), valiant or majority",
       "",
       {"amplifier", "valiant", "majority"}},
      {"--inner-arity", "K", "sub-log-squared: k of the first self-reduction (default: 3)"},
      {"--seed-bits", "R", "derandomize, sub-log-squared: use 2^R seeds (default: 3)"}};
}

std::optional<Gates> read_gates(const Arguments& arguments) {
  const auto text = arguments.text("--gates");
  return text ? std::optional(parse_gates(*text)) : std::nullopt;
}

BuildOptions read_build_options(const Arguments& arguments) {
  return {.inputs = arguments.required_number("--inputs"),
          .arity = arguments.number("--arity"),
          .minimize = parse_minimize(arguments.text("--minimize").value_or("depth")),
          .rank = arguments.number("--rank"),
          .top = arguments.number("--top"),
          .first = arguments.number("--first"),
          .dimensions = arguments.number("--dimensions"),
          .arrays = arguments.number("--arrays"),
          .unsorted = arguments.number("--unsorted"),
          .gates = read_gates(arguments),
          .seed = arguments.number("--seed"),
          .layers = arguments.number("--layers"),
          .width = arguments.number("--width"),
          .independence = arguments.number("--independence"),
          .ending = arguments.text("--ending"),
          .epsilon = arguments.text("--epsilon"),
          .inner = arguments.text("--inner"),
          .inner_arity = arguments.number("--inner-arity"),
          .seed_bits = arguments.number("--seed-bits")};
}

std::string json_output(const Arguments& arguments, std::string_view command) {
  std::string output = arguments.text("--output").value_or("-");
  for (const std::string_view ending :
       {".cn", ".sn", ".svg", ".tex", ".c", ".h", ".cpp", ".v", ".blif", ".aig"}) {
    if (output.ends_with(ending))
      fail("{}: {} writes JSON; pipe it into weft convert - or weft draw - for this", output,
           command);
  }
  return output;
}

}  // namespace weft::cli
