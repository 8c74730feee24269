// The public functions that read a file.
#include "engine/sources/sources.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

sources::Task task_for(const std::string& path, const CodeOptions& code,
                       const std::optional<Property>& property, const VerifyOptions& options,
                       sources::Task::Goal goal) {
  if (options.method != Method::automatic || !options.checkpoint.empty() || options.shards != 0)
    fail("methods, checkpoints and shards are for a network: load the code as one first");
  if (!code.call.empty() && !code.function.empty()) fail("give a call or a function, but not both");
  const bool has_one_size =
      code.inputs > 0 && code.most_inputs.value_or(code.inputs) == code.inputs;
  return {path,
          {.inputs = has_one_size ? std::optional(code.inputs) : std::nullopt,
           .function = code.function,
           .property = property},
          code,
          options,
          goal,
          /*needs_compiler=*/true};
}

}  // namespace

Model load(const std::string& path, const ReadOptions& options) {
  sources::Task task{path, options, {.inputs = options.inputs.value_or(0)}};
  if (options.format.empty() && rtl::is_hardware(path))
    task.hardware = {.request = {{path}, options.function},
                     .inputs = options.inputs,
                     .property = options.property};
  return sources::read_model(task);
}

CodeVerdict verify_code(const std::string& path, const CodeOptions& code,
                        std::optional<Property> property, const VerifyOptions& options) {
  const std::vector<sources::Finding> findings =
      sources::read_file(task_for(path, code, property, options, sources::Task::verdict));
  if (const std::optional<CodeVerdict>& call = findings[0].call; call && findings.size() == 1)
    return *call;
  the_one({findings.begin(), findings.end()}, path);
  fail("{}: it holds a list of comparators, and no function: use load", path);
}

Network load_code(const std::string& path, const CodeOptions& code,
                  std::optional<Property> property, const VerifyOptions& options) {
  Model model = sources::read_model(task_for(path, code, property, options, sources::Task::model));
  if (!std::holds_alternative<Network>(model))
    fail("{}: the call is no network: a value goes into several comparators", path);
  return std::get<Network>(std::move(model));
}

}  // namespace weft
