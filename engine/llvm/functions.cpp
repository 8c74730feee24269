// A function's head and blocks, and the frame that holds its values.
#include "engine/llvm/function_reader.hpp"
#include "engine/support/text.hpp"

namespace weft::llvm {
namespace {

// By the kinds of register that it takes.
void describe(const Type& type, std::string& text, Convention& convention) {
  const bool takes_vector = type.kind == Type::floating || type.kind == Type::vector;
  if (takes_vector) convention.widest_vector = std::max(convention.widest_vector, type.size);
  text += takes_vector ? "F" + std::to_string(type.size) : "I";
  if ((type.kind != Type::structure && type.kind != Type::array) || text.size() > 4096) return;
  for (const Type* member : type.members) describe(*member, text, convention);
}

}  // namespace

Function FunctionReader::run(std::string_view text) {
  const std::vector<std::string_view> lines = statements(text);
  read_head(lines.at(0));
  blocks_["%" + std::to_string(unnamed_)] = 0;
  for (const bool only_labels : {true, false}) {
    block_ = 0;
    for (std::size_t i = 1; i < lines.size(); ++i) {
      if (!lines[i].starts_with(' ')) {
        block_ += i == 1 ? 0 : 1;
        blocks_["%" + std::string(Tokens(lines[i]).peek())] = block_;
      } else if (!only_labels) {
        add(lines[i]);
      }
    }
    function_.blocks.resize(block_ + 1);
  }
  finish();
  return std::move(function_);
}

// A switch, an invoke and a landing pad go on over lines that are indented further.
std::vector<std::string_view> FunctionReader::statements(std::string_view text) {
  std::vector<std::string_view> lines;
  for (const std::string_view line : split(text, '\n')) {
    const std::string_view start = Tokens(line).peek();
    if (start.empty() || start.starts_with("#dbg")) continue;
    if (lines.size() > 1 && (line.starts_with("   ") || start == "]")) {
      lines.back() = {lines.back().data(), line.data() + line.size()};
    } else {
      lines.push_back(line);
    }
  }
  return lines;
}

const Type* FunctionReader::type() { return module_.types.read(tokens_); }
void FunctionReader::require(bool holds) const {
  if (!holds) tokens_.fail();
}
void FunctionReader::skip_to_type() {
  while (!Types::starts_one(tokens_.peek())) {
    function_.excludes_infinities =
        function_.excludes_infinities || is_among(tokens_.peek(), "ninf fast");
    own_.no_signed_wrap = own_.no_signed_wrap || tokens_.peek() == "nsw";
    own_.no_unsigned_wrap = own_.no_unsigned_wrap || tokens_.peek() == "nuw";
    tokens_.skip_group();
  }
}

Operand FunctionReader::fresh(const Type* of) {
  std::vector<Lane>& frame = function_.first_lanes;
  require(frame.size() < 1 << 22);
  const Operand operand{of, static_cast<std::uint32_t>(frame.size()),
                        static_cast<std::uint32_t>(of->fields().size())};
  for (const Type::Field& field : of->fields()) frame.push_back(Lane::undefined(field.width));
  return operand;
}

Operand FunctionReader::local(std::string_view name, const Type* of) {
  auto found = locals_.find(name);
  if (found == locals_.end()) found = locals_.emplace(name, Local{fresh(of)}).first;
  Local& known = found->second;
  require(is_alike(*known.operand.type, *of));
  known.escapes =
      known.escapes || known.used_in.value_or(block_) != block_ || own_.opcode == Opcode::phi;
  known.used_in = block_;
  return {of, known.operand.first, known.operand.count};
}

Operand FunctionReader::value(const Type* of) {
  if (tokens_.peek().starts_with('%')) return local(tokens_.next(), of);
  const Operand operand{of, static_cast<std::uint32_t>(function_.constants.size()),
                        static_cast<std::uint32_t>(of->fields().size()), true};
  module_.read_constant(tokens_, *of, 0, [&](std::uint64_t, const Lane& lane) {
    function_.constants.push_back(lane);
  });
  require(function_.constants.size() == operand.first + operand.count);
  return operand;
}

// The type of the operand that it adds.
const Type* FunctionReader::typed_operand() {
  tokens_.skip(",");
  return own_.operands.emplace_back(value(type())).type;
}

const Type* FunctionReader::operand_of_width(unsigned width) {
  const Type* found = typed_operand();
  require(found->width > 0 && found->width <= 64 && (width == 0 || found->width == width));
  return found;
}

void FunctionReader::target() {
  tokens_.skip(",");
  tokens_.skip("label");
  const auto found = blocks_.find(std::string(tokens_.next()));
  require(found != blocks_.end());
  own_.targets.push_back(found->second);
}

// The words before the result's type, and that type.
const Type* FunctionReader::read_result(Convention& convention) {
  for (Tokens words = tokens_; !Types::starts_one(words.peek()); words.skip_group()) {
    if (words.peek().ends_with("cc")) convention.arguments += words.peek();
    if (is_among(words.peek(), "inreg signext zeroext")) convention.result += words.peek();
  }
  skip_to_type();
  const Type* result = type();
  if (result->kind == Type::function) result = result->members[0];
  describe(*result, convention.result, convention);
  return result;
}

ByValue FunctionReader::read_passing(const Type& of, Convention& convention) {
  describe(of, convention.arguments, convention);
  return module_.skip_attributes(tokens_, convention.arguments);
}

void FunctionReader::read_head(std::string_view line) {
  tokens_ = Tokens(line);
  function_.result = fresh(read_result(function_.convention));
  if (const std::size_t group = line.rfind(" #"); group != npos)
    function_.vector_bytes = module_.vector_bytes(Tokens(line.substr(group)).peek());
  const std::string_view name = tokens_.next();
  function_.checks_overlap = name.find("4core") != npos && name.find("is_nonoverlapping") != npos;
  tokens_.expect("(");
  for (; !tokens_.skip(")"); tokens_.skip(",")) {
    if (tokens_.peek() == "...") throw Unsupported{"a function takes any number of arguments"};
    const Type* of = type();
    read_passing(*of, function_.convention);
    require(tokens_.peek().starts_with('%'));
    unnamed_ += parse_unsigned(tokens_.peek().substr(1)) ? 1 : 0;
    require(!locals_.contains(tokens_.peek()));
    function_.parameter_lanes += local(tokens_.next(), of).count;
  }
}

void FunctionReader::add(std::string_view line) {
  own_ = {};
  tokens_ = Tokens(line);
  std::string_view name;
  if (tokens_.peek().starts_with('%')) {
    name = tokens_.next();
    tokens_.skip("=");
  }
  try {
    const Type* result = read_instruction();
    if (result != nullptr) own_.result = name.empty() ? fresh(result) : local(name, result);
    if (!name.empty() && own_.result.count > 0) names_[own_.result.first] = name;
  } catch (const Unsupported& unsupported) {
    own_ = {.text = unsupported.what};
  }
  if (const std::size_t mark = line.rfind("!dbg !"); mark != npos)
    own_.place = static_cast<std::uint32_t>(
        parse_unsigned(Tokens(line.substr(mark + 6)).peek()).value_or(0));
  BasicBlock& block = function_.blocks[block_];
  (own_.opcode == Opcode::phi ? block.phis : block.instructions).push_back(own_);
  // An invoke goes on at its first label, since nothing that Weft runs throws.
  if ((own_.opcode == Opcode::call || own_.opcode == Opcode::assembly) && !own_.targets.empty())
    block.instructions.push_back({.opcode = Opcode::jump, .targets = own_.targets});
}

void FunctionReader::finish() {
  for (BasicBlock& block : function_.blocks) {
    if (block.instructions.empty() || block.instructions.back().opcode <= Opcode::phi)
      block.instructions.push_back({.text = "a block has no end"});
    for (Instruction& instruction : block.instructions) {
      const auto name = names_.find(instruction.result.first);
      instruction.escapes =
          instruction.result.count > 0 && name != names_.end() && locals_[name->second].escapes;
    }
  }
  find_meetings(function_);
}

Function read_function(Module& module, std::string_view text) {
  return FunctionReader(module).run(text);
}

}  // namespace weft::llvm
