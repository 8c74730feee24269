#include "engine/compile/compilers.hpp"

#include <filesystem>

#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::compile {

std::string version_after(std::string_view text, std::string_view mark) {
  if (text.rfind(mark) == npos) return "";
  text.remove_prefix(text.rfind(mark) + mark.size());
  return std::string(text.substr(0, text.find_first_not_of("0123456789.")));
}

std::optional<Language> language_of(const std::string& path) {
  const std::string ending = std::filesystem::path(path).extension().string();
  if (is_among(ending, ".cpp .cc .cxx .c++ .C .hpp .hh .hxx .h++ .ipp .tpp .inl"))
    return Language::cpp;
  if (is_among(ending, ".h .inc")) return Language::header;
  if (is_among(ending, ".c .rs")) return ending == ".c" ? Language::c : Language::rust;
  return std::nullopt;
}

Compiled compile(const Request& request, const words::Limits& limits) {
  if (request.language == Language::rust) return by_rustc(request, limits);
  if (request.language != Language::header)
    return by_clang(request, request.language == Language::cpp, limits);
  try {
    return by_clang(request, false, limits);
  } catch (const Error& as_c) {
    try {
      return by_clang(request, true, limits);
    } catch (const Error& as_cpp) {
      if (std::string_view(as_c.what()) == as_cpp.what()) throw;
      fail("{}\nAnd as C++: {}", as_c.what(), as_cpp.what());
    }
  }
}

}  // namespace weft::compile
