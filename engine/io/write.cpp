#include "engine/io/native.hpp"
#include "weft/io.hpp"

namespace weft {
namespace {

void write(Printer& out, const Model& model, const WriteOptions&) { write_native(out, model); }

}  // namespace

void save(const Model& model, const std::string& path, const WriteOptions& options) {
  OutputFile file(path);
  Printer out(file);
  write(out, model, options);
  out.flush();
  file.commit();
}

std::string to_text(const Model& model, const WriteOptions& options) {
  Printer out;
  write(out, model, options);
  return std::move(out).text();
}

}  // namespace weft
