#include "engine/compile/compilers.hpp"

#include <filesystem>

#include "engine/io/input_file.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::compile {

std::string version_after(std::string_view text, std::string_view mark) {
  if (text.rfind(mark) == npos) return "";
  text.remove_prefix(text.rfind(mark) + mark.size());
  return std::string(text.substr(0, text.find_first_not_of("0123456789.")));
}

Compiled compile(const Request& request, const words::Limits& limits) {
  const std::string ending = std::filesystem::path(request.path).extension().string();
  if (request.path == "-" || !InputFile(request.path).remaining())
    fail("{}: --call needs a plain file, which a compiler can read", request.path);
  if (ending == ".rs") return by_rustc(request, limits);
  if (is_among(ending, ".cpp .cc .cxx .c++ .C .hpp .hh .hxx .h++ .ipp .tpp .inl"))
    return by_clang(request, true, limits);
  if (!is_among(ending, ".c .h .inc"))
    fail("{}: --call is for C, C++ and Rust, so end the name in .c, .h, .cpp, .hpp or .rs",
         request.path);
  try {
    return by_clang(request, false, limits);
  } catch (const Error& as_c) {
    if (ending == ".c") throw;
    // A header may be either.
    try {
      return by_clang(request, true, limits);
    } catch (const Error& as_cpp) {
      if (std::string_view(as_c.what()) == as_cpp.what()) throw;
      fail("{}\nAnd as C++: {}", as_c.what(), as_cpp.what());
    }
  }
}

}  // namespace weft::compile
