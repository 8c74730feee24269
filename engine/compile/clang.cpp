// C and C++. The added lines use only reserved names, since the file may define macros of any
// other.
#include <algorithm>
#include <utility>

#include "engine/compile/compilers.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft::compile {
namespace {

std::string spelled_in_c(const cells::KeyType& type, const std::string& name) {
  if (!name.empty()) return name;
  if (type.kind == cells::KeyType::floating) return type.width == 32 ? "float" : "double";
  return fmt::format("__{}INT{}_TYPE__", type.kind == cells::KeyType::signed_ ? "" : "U",
                     type.width);
}

// __builtin_classify_type says 1 for integers, 8 for floats and 12 for structures.
constexpr std::string_view common_lines = R"(
#undef x
#undef n
#undef p
#undef int
#undef long
#undef unsigned
#undef float
#undef double
#define __WEFT_GIVE(__r, __has_no_sign, __is_in_order) __weft_result(&__r, sizeof __r, \
  __builtin_classify_type(__r) == 1 ? !(__has_no_sign) : __builtin_classify_type(__r) == 8 ? 2 : \
  __builtin_classify_type(__r) == 12 ? (__is_in_order ? 3 : 5) : 4)
)";

constexpr std::string_view c_lines = R"(
void __weft_result(const void *, __SIZE_TYPE__, __INT32_TYPE__);
#define __WEFT_RUN(...) __auto_type __weft_value = __builtin_choose_expr( \
  __builtin_types_compatible_p(__typeof__((__VA_ARGS__)), void), ((__VA_ARGS__), (void *)0), (__VA_ARGS__)); \
  if (!__builtin_types_compatible_p(__typeof__((__VA_ARGS__)), void)) \
  __WEFT_GIVE(__weft_value, _Generic(__weft_value, __UINT8_TYPE__: 1, __UINT16_TYPE__: 1, __UINT32_TYPE__: 1, \
    unsigned long: 1, unsigned long long: 1, char: (char)-1 > 0, default: 0), 1)
)";

// After a call that gives nothing, the comma is the language's own.
constexpr std::string_view cpp_lines = R"(
extern "C" void __weft_result(const void *, __SIZE_TYPE__, __INT32_TYPE__);
struct __weft_end {};
template <class __T> void operator,(const __T &__value, __weft_end) { __WEFT_GIVE(__value, 
  __is_unsigned(__T), __is_standard_layout(__T)); }
#define __WEFT_RUN(...) (__VA_ARGS__), __weft_end()
)";

std::string added_in_c(const Request& request, bool is_cpp) {
  std::string text = fmt::format("{}{}", common_lines, is_cpp ? cpp_lines : c_lines);
  for (std::size_t number = 0; const auto& [call, n] : request.entries) {
    if (!call.function.empty() && std::ranges::all_of(call.function, is_word_character))
      text += fmt::format("#undef {}\n", call.function);
    text += fmt::format(
        "{}void __weft_call_{}({} *x, {} *p) {{ {}; __WEFT_RUN(\n#line 1 \"--call\"\n{}\n); }}\n",
        is_cpp ? "extern \"C\" " : "", number++, spelled_in_c(call.type, call.type_name),
        spelled_in_c(call.payload.value_or(call.type), call.payload_name),
        fmt::format(fmt::runtime(is_cpp ? "const int n = {}" : "enum {{ n = {} }}"), n),
        call.expression);
  }
  return text;
}

// A function that nothing calls is left out of the IR, unless it is a constructor. So each that the
// file itself defines is made one. The preprocessor's marks, such as `# 1 "a.h" 1` on entering a
// file and `# 9 "b.c" 2` on coming back, tell which lines those are.
std::string with_all_functions(std::string_view preprocessed, std::string& own_lines) {
  constexpr std::string_view push =
                                 "#pragma clang attribute "
                                 "__weft.push(__attribute__((constructor)), apply_to = function)\n",
                             pop = "#pragma clang attribute __weft.pop\n";
  std::vector<std::string_view> lines = split(preprocessed, '\n');
  const auto mark_ends = [](std::string_view line, std::string_view flag) {
    return line.starts_with("# ") && line.substr(line.rfind('"') + 1).starts_with(flag);
  };
  // The file is the last one that is included from the command line, which is itself a level down.
  std::vector<int> depths;
  std::size_t start = 0;
  for (int depth = 0; const std::string_view line : lines) {
    depth += (mark_ends(line, " 1") ? 1 : 0) - (mark_ends(line, " 2") ? 1 : 0);
    if (depth == 2 && mark_ends(line, " 1")) start = depths.size();
    depths.push_back(depth);
  }
  std::string text;
  bool was_own = false;
  for (std::size_t i = 0, end = lines.size(); i < lines.size(); ++i) {
    if (i > start && depths[i] < 2) end = std::min(end, i);
    const bool is_own = i >= start && i < end && depths[i] == 2;
    if (std::exchange(was_own, is_own) != is_own) text += is_own ? push : pop;
    text.append(lines[i]) += '\n';
    if (is_own) own_lines.append(lines[i]) += '\n';
  }
  return text;
}

std::string run_clang(const Request& request, std::vector<std::string> arguments,
                      std::initializer_list<std::string> more, std::string_view input,
                      const words::Limits& limits) {
  arguments.insert(arguments.end(), more);
  arguments.insert(arguments.end(), {"-o", "-", "-"});
  std::optional<ChildResult> result = run_child(arguments, input, "", limits);
  if (!result)
    throw NoCompiler(request.path +
                     ": this needs clang. On Debian or Ubuntu: sudo apt-get install clang");
  if (!result->has_succeeded) fail("{}: clang says:\n{}", request.path, trim(result->errors));
  return std::move(result->output);
}

}  // namespace

Compiled by_clang(const Request& request, bool is_cpp, const words::Limits& limits) {
  const std::vector<std::string> given = split_flags(request.flags);
  const auto last_level = std::find_if(
      given.rbegin(), given.rend(), [](const std::string& flag) { return flag.starts_with("-O"); });
  const bool is_optimised = last_level != given.rend() && *last_level != "-O0";
  const auto has_flag = [&](std::string_view start) {
    return std::ranges::any_of(given,
                               [&](const std::string& flag) { return flag.starts_with(start); });
  };
  std::vector<std::string> flags;
  if (is_cpp && !has_flag("-std=")) flags.emplace_back("-std=gnu++20");
  flags.insert(flags.end(), given.begin(), given.end());

  std::vector<std::string> arguments{"clang",
                                     "-x",
                                     is_cpp ? "c++" : "c",
                                     "-w",
                                     "-ferror-limit=3",
                                     "-fno-stack-protector",
                                     "-fno-crash-diagnostics"};
  // At -O0 clang leaves out the bodies of C's inline functions, and where variables end.
  if (last_level == given.rend())
    arguments.insert(arguments.end(), {"-O1", "-Xclang", "-disable-llvm-passes", "-U__OPTIMIZE__",
                                       "-D__NO_INLINE__"});
  arguments.insert(arguments.end(), flags.begin(), flags.end());
  Compiled compiled{
      "", "", is_cpp ? Language::cpp : Language::c, is_optimised, "./" + request.path, saturated};
  // The driver's own -include would take a precompiled header in the place of the file.
  const auto on_file = [&](const char* output, const char* more, std::string_view added) {
    return run_clang(
        request, arguments,
        {output, more, "-gline-tables-only", "-Xclang", "-include", "-Xclang", request.path}, added,
        limits);
  };
  if (request.entries.empty()) {
    const std::string marked = with_all_functions(on_file("-E", "-w", ""), compiled.expanded);
    compiled.text = run_clang(request, arguments,
                              {"-x", is_cpp ? "c++-cpp-output" : "cpp-output", "-S", "-emit-llvm",
                               "-g", "-O1", "-Xclang", "-disable-llvm-passes"},
                              marked, limits);
  } else {
    compiled.text = on_file("-S", "-emit-llvm", added_in_c(request, is_cpp));
  }
  flags.insert(flags.begin(), "clang " + version_after(compiled.text, "clang version "));
  compiled.compiler = join(flags, " ");
  return compiled;
}

}  // namespace weft::compile
