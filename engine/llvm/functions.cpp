// Reads a function's text into blocks of instructions. One that cannot be read becomes
// `unsupported`, which matters only if it is reached. Operands are checked against their
// instruction here, so that the machine can rely on their sizes.
#include <algorithm>

#include "engine/llvm/module.hpp"
#include "engine/support/text.hpp"

namespace weft::llvm {
namespace {

struct NamedOp {
  std::string_view name;
  Op op;
};
constexpr auto binary_ops = std::to_array<NamedOp>({{"add", Op::add},
                                                    {"sub", Op::subtract},
                                                    {"mul", Op::multiply},
                                                    {"udiv", Op::divide},
                                                    {"sdiv", Op::divide},
                                                    {"urem", Op::remainder},
                                                    {"srem", Op::remainder},
                                                    {"and", Op::and_},
                                                    {"or", Op::or_},
                                                    {"xor", Op::xor_},
                                                    {"shl", Op::shift_left},
                                                    {"lshr", Op::shift_right},
                                                    {"ashr", Op::signed_shift_right}});

bool is_alike(const Type& a, const Type& b) {
  return std::ranges::equal(a.fields(), b.fields(), {}, &Type::Field::width, &Type::Field::width);
}

bool is_lanewise(const Type& type) { return type.scalar().width > 0 && type.scalar().width <= 64; }

class FunctionReader {
 public:
  explicit FunctionReader(Module& module) : module_(module), tokens_("") {}

  Function run(std::string_view text) {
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

 private:
  struct Local {
    Operand operand;
    std::optional<std::uint32_t> used_in{};
    bool escapes = false;
  };

  // A switch, an invoke and a landing pad go on over lines that are indented further.
  static std::vector<std::string_view> statements(std::string_view text) {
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

  const Type* type() { return module_.types.read(tokens_); }
  void require(bool holds) const {
    if (!holds) tokens_.fail();
  }
  void skip_to_type() {
    while (!Types::starts_one(tokens_.peek())) {
      function_.excludes_infinities =
          function_.excludes_infinities || is_among(tokens_.peek(), "ninf fast");
      own_.no_signed_wrap = own_.no_signed_wrap || tokens_.peek() == "nsw";
      own_.no_unsigned_wrap = own_.no_unsigned_wrap || tokens_.peek() == "nuw";
      tokens_.skip_group();
    }
  }

  Operand fresh(const Type* of) {
    std::vector<Lane>& frame = function_.first_lanes;
    require(frame.size() < 1 << 22);
    const Operand operand{of, static_cast<std::uint32_t>(frame.size()),
                          static_cast<std::uint32_t>(of->fields().size())};
    for (const Type::Field& field : of->fields()) frame.push_back(Lane::undefined(field.width));
    return operand;
  }

  Operand local(std::string_view name, const Type* of) {
    auto found = locals_.find(name);
    if (found == locals_.end()) found = locals_.emplace(name, Local{fresh(of)}).first;
    Local& known = found->second;
    require(is_alike(*known.operand.type, *of));
    known.escapes =
        known.escapes || known.used_in.value_or(block_) != block_ || own_.opcode == Opcode::phi;
    known.used_in = block_;
    return {of, known.operand.first, known.operand.count};
  }

  Operand value(const Type* of) {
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
  const Type* typed_operand() {
    tokens_.skip(",");
    return own_.operands.emplace_back(value(type())).type;
  }

  const Type* operand_of_width(unsigned width) {
    const Type* found = typed_operand();
    require(found->width > 0 && found->width <= 64 && (width == 0 || found->width == width));
    return found;
  }

  void target() {
    tokens_.skip(",");
    tokens_.skip("label");
    const auto found = blocks_.find(std::string(tokens_.next()));
    require(found != blocks_.end());
    own_.targets.push_back(found->second);
  }

  void read_head(std::string_view line) {
    tokens_ = Tokens(line);
    skip_to_type();
    function_.result = fresh(type());
    tokens_.next();
    tokens_.expect("(");
    for (; !tokens_.skip(")"); tokens_.skip(",")) {
      if (tokens_.peek() == "...") throw Unsupported{"a function takes any number of arguments"};
      const Type* of = type();
      module_.skip_attributes(tokens_);
      require(tokens_.peek().starts_with('%'));
      unnamed_ += parse_unsigned(tokens_.peek().substr(1)) ? 1 : 0;
      require(!locals_.contains(tokens_.peek()));
      function_.parameter_lanes += local(tokens_.next(), of).count;
    }
  }

  void add(std::string_view line) {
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

  void finish() {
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

  // Each of these returns the type of the result, or null.
  const Type* read_instruction() {
    while (is_among(tokens_.peek(), "tail musttail notail")) tokens_.next();
    const std::string_view name = tokens_.next();
    if (is_among(name, "br switch ret unreachable")) return read_jump(name);
    if (is_among(name, "call invoke")) return read_call(name);
    if (is_among(name, "icmp fcmp")) return read_comparison(name);
    if (is_among(name, "alloca load store getelementptr")) return read_access(name);
    if (is_among(name, "extractelement insertelement shufflevector extractvalue insertvalue"))
      return read_lanes(name);
    if (is_among(
            name,
            "trunc zext sext ptrtoint inttoptr bitcast fpext fptrunc sitofp uitofp fptosi fptoui"))
      return read_cast(name);
    if (name == "phi") return read_phi();
    return read_arithmetic(name);
  }

  const Type* read_arithmetic(std::string_view name) {
    const auto* binary = std::ranges::find(binary_ops, name, &NamedOp::name);
    if (binary == binary_ops.end() && !is_among(name, "select freeze fneg fadd fsub fmul fdiv"))
      throw Unsupported{"Weft does not run the instruction " + quote(name)};
    skip_to_type();
    const Type* first = typed_operand();
    if (name == "select") {
      own_.opcode = Opcode::select;
      const Type* arm = typed_operand();
      require(is_alike(*arm, *typed_operand()) && first->scalar().width == 1 &&
              (first->kind != Type::vector || first->count == arm->fields().size()));
      return arm;
    }
    if (tokens_.peek() == "," && name != "freeze" && name != "fneg") {
      tokens_.next();
      own_.operands.push_back(value(first));
    }
    require(own_.operands.size() == (name == "freeze" || name == "fneg" ? 1 : 2));
    own_.text = name;
    own_.opcode = name == "freeze"              ? Opcode::freeze
                  : binary == binary_ops.end()  ? Opcode::float_arithmetic
                  : is_among(name, "sdiv srem") ? Opcode::signed_division
                                                : Opcode::binary;
    if (binary != binary_ops.end()) own_.op = binary->op;
    if (!is_lanewise(*first) && name != "freeze" && !is_bitwise(own_.op))
      throw Unsupported{"Weft does no arithmetic on more than 64 bits"};
    return first;
  }

  const Type* read_comparison(std::string_view name) {
    while (!is_among(tokens_.peek(),
                     "eq ne ugt uge ult ule sgt sge slt sle oeq ogt oge olt ole one ord ueq une "
                     "uno true false")) {
      function_.excludes_infinities =
          function_.excludes_infinities || is_among(tokens_.peek(), "ninf fast");
      tokens_.skip_group();
    }
    const std::string_view predicate = tokens_.next();
    own_.opcode = name == "icmp" ? Opcode::compare : Opcode::compare_floats;
    own_.text = predicate;
    own_.op = is_among(predicate, "eq ne") ? Op::equal
              : predicate[0] == 's'        ? Op::signed_less
                                           : Op::less;
    own_.swaps = predicate.ends_with("gt") || predicate.ends_with("le");
    own_.inverts = predicate.ends_with('e');
    const Type* compared = typed_operand();
    tokens_.expect(",");
    own_.operands.push_back(value(compared));
    const unsigned width = compared->scalar().width;
    if (!is_lanewise(*compared) || (name == "fcmp" && width != 32 && width != 64))
      throw Unsupported{"Weft does not compare values of this width"};
    return module_.types.bits(compared->kind == Type::vector ? compared->count : 0);
  }

  const Type* read_cast(std::string_view name) {
    skip_to_type();
    const Type* from = typed_operand();
    tokens_.expect("to");
    const Type* to = type();
    own_.text = name;
    own_.is_signed = name == "sext";
    own_.opcode = name == "bitcast" || (name == "trunc" && from->width > 64) ? Opcode::cast_bits
                  : name.find("fp") != npos                                  ? Opcode::convert
                                                                             : Opcode::extend;
    if (own_.opcode != Opcode::cast_bits && (!is_lanewise(*from) || !is_lanewise(*to)))
      throw Unsupported{"Weft does no arithmetic on more than 64 bits"};
    require(own_.opcode == Opcode::cast_bits || from->fields().size() == to->fields().size());
    return to;
  }

  const Type* read_phi() {
    own_.opcode = Opcode::phi;
    skip_to_type();
    const Type* of = type();
    for (; tokens_.skip("["); tokens_.skip(",")) {
      own_.operands.push_back(value(of));
      target();
      tokens_.expect("]");
    }
    return of;
  }

  const Type* read_jump(std::string_view name) {
    if (name == "unreachable") {
      own_.opcode = Opcode::unreachable;
    } else if (name == "ret") {
      own_.opcode = Opcode::return_;
      if (!tokens_.skip("void")) typed_operand();
      require(own_.operands.empty() ? function_.result.count == 0
                                    : is_alike(*own_.operands[0].type, *function_.result.type));
    } else if (name == "switch") {
      own_.opcode = Opcode::switch_;
      const unsigned width = operand_of_width(0)->width;
      target();
      for (tokens_.expect("["); !tokens_.skip("]"); target()) operand_of_width(width);
    } else {
      own_.opcode = tokens_.peek() == "label" ? Opcode::jump : Opcode::branch;
      if (own_.opcode == Opcode::branch) {
        operand_of_width(1);
        target();
      }
      target();
    }
    return nullptr;
  }

  const Type* read_offset() {
    own_.opcode = Opcode::offset;
    const Type* inner = type();
    const Type* pointer = operand_of_width(64);
    std::uint64_t fixed = 0;
    for (bool is_first = true; tokens_.skip(",") && Types::starts_one(tokens_.peek());
         is_first = false) {
      operand_of_width(0);
      const Operand index = own_.operands.back();
      if (!is_first && inner->kind == Type::structure) {
        require(index.is_constant);
        const auto [member, offset] = inner->member(function_.constants[index.first].word.bits);
        own_.operands.pop_back();
        inner = member;
        fixed += offset;
        continue;
      }
      if (!is_first) inner = inner->member(0).first;
      own_.numbers.push_back(static_cast<std::int64_t>(inner->size));
    }
    own_.numbers.push_back(static_cast<std::int64_t>(fixed));
    return pointer;
  }

  const Type* read_access(std::string_view name) {
    skip_to_type();
    if (name == "getelementptr") return read_offset();
    own_.opcode = name == "alloca" ? Opcode::allocate
                  : name == "load" ? Opcode::load
                                   : Opcode::store;
    const Type* held = name == "store" ? typed_operand() : type();
    if (name == "alloca") {
      own_.numbers = {static_cast<std::int64_t>(held->size)};
      if (tokens_.skip(",") && Types::starts_one(tokens_.peek())) operand_of_width(0);
      return module_.types.pointer();
    }
    operand_of_width(64);
    while (!tokens_.peek().empty() && !tokens_.skip("align")) tokens_.next();
    own_.numbers = {tokens_.peek().empty() ? 1 : static_cast<std::int64_t>(tokens_.number())};
    require(own_.numbers[0] > 0);
    return name == "load" ? held : nullptr;
  }

  const Type* read_members(const Type* whole, const Type* inserted) {
    own_.opcode = Opcode::gather;
    const Type* part = whole;
    std::size_t first = 0;
    while (tokens_.skip(",") && parse_unsigned(tokens_.peek())) {
      const std::uint64_t index = tokens_.number();
      require(index < part->count);
      for (std::uint64_t i = 0; i < index; ++i) first += part->member(i).first->fields().size();
      part = part->member(index).first;
    }
    require(inserted == nullptr || is_alike(*inserted, *part));
    const std::size_t all = whole->fields().size(), count = part->fields().size();
    for (std::size_t i = 0; i < (inserted != nullptr ? all : count); ++i)
      own_.numbers.push_back(static_cast<std::int64_t>(inserted == nullptr ? first + i
                                                       : i - first < count ? all + i - first
                                                                           : i));
    return inserted != nullptr ? whole : part;
  }

  const Type* read_lanes(std::string_view name) {
    const Type* whole = typed_operand();
    if (name.ends_with("value"))
      return read_members(whole, name == "insertvalue" ? typed_operand() : nullptr);
    require(whole->kind == Type::vector);
    if (name != "shufflevector") {
      own_.opcode = name == "insertelement" ? Opcode::insert : Opcode::extract;
      if (own_.opcode == Opcode::insert) operand_of_width(whole->scalar().width);
      operand_of_width(0);
      return own_.opcode == Opcode::insert ? whole : &whole->scalar();
    }
    own_.opcode = Opcode::gather;
    require(is_alike(*whole, *typed_operand()) && typed_operand()->kind == Type::vector &&
            own_.operands[2].is_constant);
    for (const Lane& lane :
         std::span(function_.constants).subspan(own_.operands[2].first, own_.operands[2].count)) {
      require(!lane.is_plain() || lane.word.bits < 2 * whole->count);
      own_.numbers.push_back(lane.is_plain() ? static_cast<std::int64_t>(lane.word.bits) : -1);
    }
    own_.operands.pop_back();
    return module_.types.vector_of(whole->scalar(), own_.numbers.size());
  }

  // The callee is the last operand.
  const Type* read_call(std::string_view name) {
    skip_to_type();
    const Type* result = type();
    if (result->kind == Type::function) result = result->members[0];
    own_.opcode = tokens_.skip("asm") ? Opcode::assembly : Opcode::call;
    std::optional<Operand> callee;
    if (own_.opcode == Opcode::assembly) {
      while (!tokens_.peek().starts_with('"'))
        require(is_among(tokens_.next(), "sideeffect alignstack unwind"));
      own_.text = unquoted(tokens_.next());
      tokens_.expect(",");
      own_.constraints = unquoted(tokens_.next());
    } else {
      callee = value(module_.types.pointer());
    }
    for (tokens_.expect("("); !tokens_.skip(")"); tokens_.skip(",")) {
      if (tokens_.peek() == "metadata") {
        while (!is_among(tokens_.peek(), ", )")) tokens_.skip_group();
        continue;
      }
      const Type* of = type();
      own_.numbers.push_back(static_cast<std::int64_t>(module_.skip_attributes(tokens_)));
      own_.operands.push_back(value(of));
      require(own_.numbers.back() == 0 || of->kind == Type::pointer);
    }
    if (callee) own_.operands.push_back(*callee);
    if (name == "invoke") {
      while (!tokens_.skip("to")) tokens_.skip_group();
      target();
    }
    return result;
  }

  Module& module_;
  Function function_;
  std::unordered_map<std::string_view, Local> locals_;
  std::unordered_map<std::uint32_t, std::string_view> names_;  // of results, by their first lane
  std::unordered_map<std::string, std::uint32_t> blocks_;
  std::uint32_t block_ = 0, unnamed_ = 0;
  Tokens tokens_;
  Instruction own_;
};

}  // namespace

Function read_function(Module& module, std::string_view text) {
  return FunctionReader(module).run(text);
}

}  // namespace weft::llvm
