#include "engine/llvm/module.hpp"

#include <cxxabi.h>

#include <algorithm>
#include <cstdlib>

#include "engine/llvm/address.hpp"
#include "engine/support/text.hpp"

namespace weft::llvm {
namespace {

std::string_view take_line(std::string_view& rest) {
  const std::string_view line = rest.substr(0, rest.find('\n'));
  rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  return line;
}

// From the next token to the end of the line.
std::string_view rest_of(std::string_view line, const Tokens& tokens) {
  return tokens.peek().empty()
             ? ""
             : line.substr(static_cast<std::size_t>(tokens.peek().data() - line.data()));
}

}  // namespace

std::string demangled(const std::string& name) {
  if (!name.starts_with("_Z") || name.size() > 500) return name;
  const std::unique_ptr<char, void (*)(void*)> plain(
      abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr), std::free);
  return plain ? plain.get() : name;
}

Module::Module(std::string text) : text_(std::move(text)), symbols_(1) {
  for (std::string_view rest = text_; !rest.empty();) index_line(take_line(rest), rest);
  for (Symbol& symbol : symbols_) {
    const std::string_view group =
        symbol.text.substr(std::min(symbol.text.rfind(" #"), symbol.text.size()));
    if (symbol.is_function && !symbol.is_defined)
      symbol.never_returns =
          std::ranges::count(groups_that_never_return_, Tokens(group).peek()) > 0;
  }
}

Symbol& Module::add_symbol(std::string_view token) {
  if (symbols_.size() == most_objects / 2)
    throw Unsupported{"the program has too many functions and globals"};
  numbers_[unquoted(token)] = static_cast<std::uint32_t>(symbols_.size());
  return symbols_.emplace_back(Symbol{unquoted(token)});
}

void Module::index_global(std::string_view line) {
  Tokens tokens(line);
  const std::string_view name = tokens.next();
  bool is_defined = true;
  while (!tokens.peek().empty() && !is_among(tokens.peek(), "global constant alias"))
    is_defined = !is_among(tokens.next(), "external extern_weak") && is_defined;
  const std::string_view kind = tokens.next();
  if (kind == "alias") {
    while (!tokens.peek().empty() && !tokens.peek().starts_with('@')) tokens.next();
    // One that points into the middle of another stays unknown.
    if (line.find("getelementptr") == npos) aliases_[unquoted(name)] = unquoted(tokens.peek());
    return;
  }
  Symbol& symbol = add_symbol(name);
  symbol.is_defined = is_defined;
  symbol.is_constant = kind == "constant";
  symbol.text = rest_of(line, tokens);
}

void Module::index_function(std::string_view line, std::string_view& rest) {
  Tokens tokens(line);
  while (!tokens.peek().empty() && !tokens.peek().starts_with('@')) tokens.next();
  Symbol& symbol = add_symbol(tokens.peek());
  symbol.is_function = true;
  symbol.is_defined = line.starts_with("define");
  symbol.text = line;
  while (symbol.is_defined && !rest.empty() && take_line(rest) != "}")
    symbol.text = {line.data(), rest.data()};
}

void Module::index_line(std::string_view line, std::string_view& rest) {
  Tokens tokens(line);
  if (line.starts_with('@')) return index_global(line);
  if (line.starts_with("define ") || line.starts_with("declare "))
    return index_function(line, rest);
  const std::string_view first = tokens.next();
  if (first.starts_with('!') && tokens.skip("=")) {
    metadata_[first] = rest_of(line, tokens);
  } else if (first.starts_with('%') && tokens.skip("=") && tokens.skip("type")) {
    types.declare(first, rest_of(line, tokens));
  } else if (first == "attributes") {
    if (line.find(" noreturn ") != npos) groups_that_never_return_.push_back(tokens.peek());
    if (line.find("+avx") != npos)
      vector_bytes_[tokens.peek()] = line.find("+avx512") != npos ? 64 : 32;
    for (const char* lack : {"-sse,", "-sse2", "-sse\"", "-fp-armv8", "+soft-float"}) {
      if (line.find(lack) != npos) vector_bytes_[tokens.peek()] = 0;
    }
    for (const char* wish : {R"("unsafe-fp-math"="true)", R"("no-infs-fp-math"="true)",
                             "preserve-sign", "positive-zero"})
      relaxes_floats = relaxes_floats || line.find(wish) != npos;
  } else if (line.starts_with("target triple")) {
    is_x86 = line.find("\"x86_64") != npos;
    if (!is_x86 && line.find("\"aarch64-") == npos && line.find("\"arm64-") == npos)
      throw Unsupported{"Weft runs code for x86-64 and AArch64 only"};
  } else if (line.starts_with("target datalayout")) {
    if (line.find("\"E") != npos || line.find("-p:32") != npos)
      throw Unsupported{"Weft runs only little-endian code with pointers of 64 bits"};
    if (line.find("i128:128") != npos) types.alignment_of_i128 = 16;
  }
}

std::optional<std::uint32_t> Module::find(const std::string& name) const {
  const auto alias = aliases_.find(name);
  const auto found = numbers_.find(alias != aliases_.end() ? alias->second : name);
  return found != numbers_.end() ? std::optional(found->second) : std::nullopt;
}

std::uint64_t Module::vector_bytes(std::string_view group) const {
  const auto found = vector_bytes_.find(group);
  return found != vector_bytes_.end() ? found->second : 16;
}

const Function& Module::function(std::uint32_t number) {
  Symbol& symbol = symbols_[number];
  if (!symbol.function)
    symbol.function = std::make_unique<Function>(read_function(*this, symbol.text));
  return *symbol.function;
}

std::vector<std::uint32_t> Module::reach(std::uint32_t number) const {
  std::vector<std::uint32_t> reached{number};
  std::vector<bool> is_reached(symbols_.size());
  is_reached[number] = true;
  for (std::size_t next = 0; next < reached.size(); ++next) {
    const Symbol& symbol = symbols_[reached[next]];
    if (!symbol.mentions) {
      symbol.mentions.emplace();
      for (std::size_t at = 0; (at = symbol.text.find('@', at)) != npos; ++at) {
        if (const auto found = find(unquoted(Tokens(symbol.text.substr(at)).peek())))
          symbol.mentions->push_back(*found);
      }
    }
    for (const std::uint32_t other : *symbol.mentions) {
      if (!is_reached[other]) reached.push_back(other);
      is_reached[other] = true;
    }
  }
  return reached;
}

std::map<std::string, std::string_view> Module::subprogram(std::uint32_t number) const {
  const Symbol& symbol = symbols_[number];
  const std::string_view head = symbol.text.substr(0, symbol.text.find('\n'));
  const std::size_t mark = symbol.is_function && symbol.is_defined ? head.rfind("!dbg ") : npos;
  return metadata(mark != npos ? Tokens(head.substr(mark + 5)).peek() : "");
}

std::map<std::string, std::string_view> Module::metadata(std::string_view name) const {
  const auto found = metadata_.find(name);
  if (found == metadata_.end()) return {};
  Tokens tokens(found->second);
  tokens.skip("distinct");
  std::map<std::string, std::string_view> fields{{"", tokens.next()}};
  const bool is_list = tokens.next() == "{";
  for (std::size_t i = 0; !is_among(tokens.peek(), ") }"); ++i, tokens.skip(",")) {
    const std::string key = is_list ? std::to_string(i) : std::string(tokens.next());
    tokens.skip(":");
    fields[key] = tokens.peek();
    while (!is_among(tokens.peek(), ", ) }")) tokens.skip_group();
  }
  return fields;
}

std::optional<Module::Place> Module::place(
    std::uint32_t location, const std::function<bool(const std::string&)>& is_wanted) const {
  auto fields = metadata("!" + std::to_string(location));
  for (int depth = 0; depth < 256 && !fields.empty();
       ++depth, fields = metadata(fields["inlinedAt"])) {
    const Place own{unquoted(metadata(metadata(fields["scope"])["file"])["filename"]),
                    parse_unsigned(fields["line"]).value_or(0)};
    if (own.line != 0 && is_wanted(own.file)) return own;
  }
  return std::nullopt;
}

}  // namespace weft::llvm
