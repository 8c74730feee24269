// C and C++. The added lines use only reserved names, since the file may define macros of any
// other.
#include <algorithm>

#include "engine/compile/compilers.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft::compile {
namespace {

std::string spelled_in_c(const cells::KeyType& type) {
  if (type.kind == cells::KeyType::floating) return type.width == 32 ? "float" : "double";
  return fmt::format("__{}INT{}_TYPE__", type.kind == cells::KeyType::signed_ ? "" : "U",
                     type.width);
}

// __builtin_classify_type says 1 for integers, 8 for floats and 12 for structures.
constexpr std::string_view common_lines = R"(
#undef x
#undef n
#undef p
#define __WEFT_GIVE(__r, __has_no_sign) __weft_result(&__r, sizeof __r, \
  __builtin_classify_type(__r) == 1 ? !(__has_no_sign) : __builtin_classify_type(__r) == 8 ? 2 : \
  __builtin_classify_type(__r) == 12 ? 3 : 4)
)";

constexpr std::string_view c_lines = R"(
void __weft_result(const void *, __SIZE_TYPE__, __INT32_TYPE__);
#define __WEFT_RUN(...) __auto_type __weft_value = __builtin_choose_expr( \
  __builtin_types_compatible_p(__typeof__((__VA_ARGS__)), void), ((__VA_ARGS__), (void *)0), (__VA_ARGS__)); \
  __WEFT_GIVE(__weft_value, _Generic(__weft_value, __UINT8_TYPE__: 1, __UINT16_TYPE__: 1, __UINT32_TYPE__: 1, \
    unsigned long: 1, unsigned long long: 1, char: (char)-1 > 0, default: 0))
)";

// After a call that gives nothing, the comma is the language's own.
constexpr std::string_view cpp_lines = R"(
extern "C" void __weft_result(const void *, __SIZE_TYPE__, __INT32_TYPE__);
struct __weft_end {};
template <class __T> void operator,(const __T &__value, __weft_end) { __WEFT_GIVE(__value, __is_unsigned(__T)); }
#define __WEFT_RUN(...) (__VA_ARGS__), __weft_end()
)";

std::string added_in_c(const Request& request, bool is_cpp) {
  std::string text = fmt::format("{}{}", common_lines, is_cpp ? cpp_lines : c_lines);
  for (std::size_t n = request.least; n <= request.most; ++n) {
    text += fmt::format(
        "{}void __weft_call_{}({} *x, {} *p) {{ {}; __WEFT_RUN(\n#line 1 \"--call\"\n{}\n); }}\n",
        is_cpp ? "extern \"C\" " : "", n, spelled_in_c(request.type),
        spelled_in_c(request.payload.value_or(request.type)),
        fmt::format(fmt::runtime(is_cpp ? "const int n = {}" : "enum {{ n = {} }}"), n),
        request.call);
  }
  return text;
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
                                     "-S",
                                     "-emit-llvm",
                                     "-w",
                                     "-ferror-limit=3",
                                     "-fno-stack-protector",
                                     "-fno-crash-diagnostics"};
  // At -O0 clang leaves out the bodies of C's inline functions, and where variables end.
  if (last_level == given.rend())
    arguments.insert(arguments.end(), {"-O1", "-Xclang", "-disable-llvm-passes"});
  arguments.insert(arguments.end(), flags.begin(), flags.end());
  // The driver's own -include would take a precompiled header in the place of the file.
  arguments.insert(arguments.end(), {"-gline-tables-only", "-Xclang", "-include", "-Xclang",
                                     request.path, "-o", "-", "-"});
  std::optional<ChildResult> result = run_child(arguments, added_in_c(request, is_cpp), "", limits);
  if (!result)
    fail("{}: this needs clang. On Debian or Ubuntu: sudo apt-get install clang", request.path);
  if (!result->has_succeeded) fail("{}: clang says:\n{}", request.path, trim(result->errors));
  flags.insert(flags.begin(), "clang " + version_after(result->output, "clang version "));
  return {std::move(result->output), join(flags, " "), is_optimised, "./" + request.path,
          saturated};
}

}  // namespace weft::compile
