#include "engine/cli/verdicts.hpp"

#include <fmt/format.h>

#include "engine/cli/terminal.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

std::string counterexample_text(const Counterexample& example) {
  std::string text = fmt::format("  input   {}\n  output  {}\n", example.input, example.output);
  if (example.output.size() == 1) return text;
  std::string marks(example.wrong_outputs.back() + 1, ' ');
  for (const Wire wire : example.wrong_outputs) marks[wire] = '^';
  constexpr std::size_t most_named = 16;
  std::vector<std::string> names = decimals(example.wrong_outputs);
  if (names.size() > most_named) {
    names.resize(most_named);
    names.emplace_back("...");
  }
  return text + fmt::format("          {}\n  wrong on wire{} {}\n", marks,
                            names.size() > 1 ? "s" : "", join(names, ", "));
}

}  // namespace

Option property_option() {
  return {"--property",
          "P",
          "sorts, sorts-descending, median, majority, select:R, top:K, merges:A,B, s-sorted:S, "
          "threshold:T or "
          "approx-majority:EPS (default: the file's own, else sorts or majority)",
          "",
          {"sorts", "sorts-descending", "median", "majority",
           "select:", "top:", "merges:", "s-sorted:", "threshold:", "approx-majority:"}};
}

Options budget_options() {
  return {{"--time-limit", "SECONDS",
           "Give up on a file after this long; 0 is never (default: 60 for auto)"},
          {"--memory", "SIZE", "Memory that a method may use (default: 2GiB)"},
          threads_option()};
}

std::optional<Property> read_property(const Arguments& arguments) {
  const auto text = arguments.text("--property");
  return text ? std::optional(Property::parse(*text)) : std::nullopt;
}

VerifyOptions read_verify_options(const Arguments& arguments) {
  VerifyOptions options;
  options.method = parse_method(arguments.text("--method").value_or("auto"));
  options.samples = arguments.number("--samples").value_or(options.samples);
  options.seed = arguments.number("--seed").value_or(options.seed);
  options.time_limit = arguments.real("--time-limit");
  options.memory = arguments.bytes("--memory").value_or(options.memory);
  options.threads = arguments.number("--threads").value_or(0);
  return options;
}

void with_progress(VerifyOptions options, const std::function<void(const VerifyOptions&)>& work) {
  const InterruptGuard guard;
  ProgressBar bar("inputs");
  options.on_progress = [&, also = options.on_progress](Method method, double done, double total) {
    bar.show(name(method), done, total);
    return !InterruptGuard::interrupted() && (!also || also(method, done, total));
  };
  work(options);
}

Verdict verify_model(const Model& model, const std::optional<Property>& property,
                     const VerifyOptions& options) {
  Verdict verdict;
  with_progress(options, [&](const VerifyOptions& watched) {
    verdict = std::visit([&](const auto& held) { return verify(held, property, watched); }, model);
  });
  return verdict;
}

JsonLine verdict_json(const std::string& file, const Verdict& verdict) {
  JsonLine line;
  line.text("file", file)
      .text("property", verdict.property.name())
      .text("verdict", name(verdict.outcome))
      .text("method", name(verdict.method))
      .number("inputs_checked", verdict.inputs_checked)
      .real("seconds", verdict.seconds);
  if (const auto& example = verdict.counterexample) {
    line.raw("counterexample",
             JsonLine().text("input", example->input).text("output", example->output).object());
    line.raw("wrong_outputs", json_list(decimals(example->wrong_outputs)));
  }
  if (!verdict.reason.empty()) line.text("reason", verdict.reason);
  if (verdict.holds_instead) line.text("holds_instead", verdict.holds_instead->name());
  std::vector<std::string> assumptions;
  std::ranges::transform(verdict.assumptions, std::back_inserter(assumptions), json_string);
  if (!assumptions.empty()) line.raw("assumptions", json_list(assumptions));
  return line;
}

std::string verdict_text(const std::string& file, const Verdict& verdict, bool in_colour) {
  const Colour colour = verdict.outcome == Outcome::proved    ? Colour::green
                        : verdict.outcome == Outcome::refuted ? Colour::red
                                                              : Colour::yellow;
  const std::string count =
      verdict.inputs_checked == 0
          ? ""
          : fmt::format("{} {}, ", approximately(static_cast<double>(verdict.inputs_checked)),
                        verdict.method == Method::sets ? "states" : "inputs");
  const std::string time = verdict.seconds < 1 ? fmt::format("{:.1f} ms", 1e3 * verdict.seconds)
                                               : fmt::format("{:.1f} s", verdict.seconds);
  std::string text = fmt::format(
      "{}: {}: {} ({}, {}{})\n", file,
      in_colour ? coloured(name(verdict.outcome), colour) : std::string(name(verdict.outcome)),
      verdict.property.name(), name(verdict.method), count, time);
  if (verdict.counterexample) text += counterexample_text(*verdict.counterexample);
  if (!verdict.reason.empty()) text += fmt::format("  {}\n", verdict.reason);
  if (const auto& instead = verdict.holds_instead) {
    text += fmt::format("  but it {}: --property {} is proved\n",
                        instead == Property::median()  ? "is a median network"
                        : instead == Property::sorts() ? "sorts upward"
                                                       : "sorts downward",
                        instead->name());
  }
  for (const std::string& assumption : verdict.assumptions)
    text += fmt::format("  assumed: {}\n", assumption);
  return text;
}

Exit worse(Exit a, Exit b) {
  for (const Exit winner : {bad_input, refuted, undecided}) {
    if (a == winner || b == winner) return winner;
  }
  return success;
}

Exit exit_code(const Verdict& verdict) {
  if (verdict.outcome == Outcome::refuted) return refuted;
  // Only where it was asked for does sampling finish a run.
  const bool sampled = verdict.method == Method::random && verdict.finished;
  return verdict.outcome == Outcome::proved || sampled ? success : undecided;
}

}  // namespace weft::cli
