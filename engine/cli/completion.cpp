// A bash completion script, made from the same tables as the help.
#include <fmt/format.h>

#include "engine/cli/command.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

std::string cases_for(const Command& command) {
  std::string cases;
  std::vector<std::string> names{"--help"};
  for (const Option& option : command.options) {
    names.push_back(option.name);
    if (option.value.empty()) continue;
    const std::string letter =
        option.letter.empty() ? "" : fmt::format("|{}:{}:*", command.name, option.letter);
    cases += fmt::format("    {}:{}:*{}) words='{}' ;;\n", command.name, option.name, letter,
                         join(option.choices, " "));
  }
  return cases + fmt::format("    {0}:*:-*) words='{1}' ;;\n    {0}:*) words='{2}' ;;\n",
                             command.name, join(names, " "), join(command.operand_choices, " "));
}

Exit run_completion(const Arguments& arguments) {
  if (arguments.operands[0] != "bash") fail_unknown("shell", arguments.operands[0], {"bash"});
  std::string cases;
  for (const Command& command : commands()) cases += cases_for(command);
  print(fmt::format(R"(_weft() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words='{} --help --version'
  [ "$COMP_CWORD" = 1 ] || case "${{COMP_WORDS[1]}}:${{COMP_WORDS[COMP_CWORD - 1]}}:$word" in
{}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _weft weft
)",
                    join(names_of(commands()), " "), cases));
  return success;
}

}  // namespace

Command completion_command() {
  return {"completion",
          "Print a script that completes commands and options",
          "SHELL",
          "bash",
          {},
          {"source <(weft completion bash)"},
          run_completion,
          {"bash"}};
}

}  // namespace weft::cli
