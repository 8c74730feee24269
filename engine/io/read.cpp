#include "engine/io/input_file.hpp"
#include "engine/io/native.hpp"
#include "engine/io/sorterhunter.hpp"
#include "engine/io/text/colons.hpp"
#include "engine/support/text.hpp"
#include "weft/io.hpp"

namespace weft {
namespace {

Model read(Source source, const ReadOptions& options) {
  if (trim(source.text).empty()) fail("{}: the file is empty", source.name);
  if (trim(source.text)[0] != '{') return Listing::read(read_cn, Tokens(source), options);
  JsonObject object(JsonCursor::open(source));
  if (object.has("nw") && !object.has("format")) return read_sorterhunter(std::move(object));
  return read_native(std::move(object));
}

}  // namespace

Model load(const std::string& path, const ReadOptions& options) {
  InputFile file(path);
  return read(Source(file.name(), file.read_all(max_text_bytes)), options);
}

Model from_text(std::string_view text, const ReadOptions& options) {
  return read(Source("text", std::string(text)), options);
}

}  // namespace weft
