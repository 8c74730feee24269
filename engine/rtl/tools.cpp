#include "engine/rtl/tools.hpp"

#include <algorithm>
#include <filesystem>

#include "engine/io/input_file.hpp"
#include "engine/io/source.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::rtl {
namespace {

bool has_ending(const std::string& path, std::string_view endings) {
  return is_among(lower_case(std::filesystem::path(path).extension().string()), endings);
}

bool is_vhdl(const std::string& path) { return has_ending(path, ".vhd .vhdl"); }

void check_name(std::string_view option, const std::string& name) {
  if (!consists_of(name, "_$") || is_digit(name[0]) || name[0] == '$')
    fail("{} takes a name of letters, digits and _, not {}", option, quote(name));
}

}  // namespace

bool consists_of(std::string_view text, std::string_view beside_letters_and_digits) {
  return !text.empty() && std::ranges::all_of(text, [&](char c) {
    return (is_word_character(c) && (c & 0x80) == 0 && c != '_') ||
           beside_letters_and_digits.find(c) != npos;
  });
}

void fail_without_top(const std::vector<std::string>& candidates) {
  if (candidates.empty()) fail("there is no module, or each is used by one: say which with --top");
  fail("say with --top which module to check: {}", join(candidates, ", "));
}

bool has_hardware_ending(const std::string& path) {
  return is_vhdl(path) || has_ending(path, ".v .sv .vh .svh");
}

bool is_hardware(const std::string& path) {
  std::error_code ignored;
  if (!has_hardware_ending(path) || !std::filesystem::is_regular_file(path, ignored)) return false;
  try {
    const std::string text = lower_case(InputFile(path).read_all(max_text_bytes));
    return std::ranges::any_of(
        std::array{"module", "entity", "architecture", "package", "interface", "typedef", "`"},
        [&](const char* word) { return text.find(word) != npos; });
  } catch (const Error&) {
    return false;
  }
}

Netlist elaborate(const Request& request, const words::Limits& limits) {
  if (!request.top.empty()) check_name("--top", request.top);
  for (const auto& [name, value] : request.settings) {
    check_name("--set", name);
    const bool is_string = value.size() > 2 && value.starts_with('"') && value.ends_with('"');
    if (!consists_of(is_string ? value.substr(1, value.size() - 2)
                               : value.substr(value.starts_with('-') ? 1 : 0),
                     "_'"))
      fail("--set {} takes a number or a word, not {}", name, quote(value));
    if (std::ranges::count(request.settings, name, &Settings::value_type::first) > 1)
      fail("--set gives {} twice", name);
  }
  const auto in_vhdl = static_cast<std::size_t>(std::ranges::count_if(request.paths, is_vhdl));
  if (in_vhdl != 0 && in_vhdl != request.paths.size())
    fail("the files of a design must be all Verilog or all VHDL");
  if (in_vhdl == 0) return elaborate_verilog(request, limits);
  // A generic has a type, so a string needs no quotes.
  Request plain = request;
  for (auto& [name, value] : plain.settings) std::erase(value, '"');
  return elaborate_vhdl(plain, limits);
}

}  // namespace weft::rtl
