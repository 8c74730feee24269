// Decodes one instruction. Its operands are checked here, so that the machine can rely on their
// sizes.
#include "engine/llvm/function_reader.hpp"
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

bool is_lanewise(const Type& type) { return type.scalar().width > 0 && type.scalar().width <= 64; }

}  // namespace

const Type* FunctionReader::read_instruction() {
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

const Type* FunctionReader::read_arithmetic(std::string_view name) {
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

const Type* FunctionReader::read_comparison(std::string_view name) {
  while (!is_among(tokens_.peek(),
                   "eq ne ugt uge ult ule sgt sge slt sle oeq ogt oge olt ole one ord ueq une "
                   "uno true false")) {
    function_.excludes_infinities =
        function_.excludes_infinities || is_among(tokens_.peek(), "ninf fast afn reassoc");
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

const Type* FunctionReader::read_cast(std::string_view name) {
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

const Type* FunctionReader::read_phi() {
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

const Type* FunctionReader::read_jump(std::string_view name) {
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

const Type* FunctionReader::read_offset() {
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

const Type* FunctionReader::read_access(std::string_view name) {
  skip_to_type();
  if (name == "getelementptr") return read_offset();
  own_.opcode = name == "alloca" ? Opcode::allocate : name == "load" ? Opcode::load : Opcode::store;
  const Type* held = name == "store" ? typed_operand() : type();
  if (name == "alloca") {
    own_.numbers = {static_cast<std::int64_t>(held->size)};
    if (tokens_.skip(",") && Types::starts_one(tokens_.peek())) operand_of_width(0);
  } else {
    operand_of_width(64);
  }
  while (!tokens_.peek().empty() && !tokens_.skip("align")) tokens_.next();
  own_.numbers.push_back(tokens_.peek().empty() ? 1 : static_cast<std::int64_t>(tokens_.number()));
  require(own_.numbers.back() > 0);
  return name == "alloca" ? module_.types.pointer() : name == "load" ? held : nullptr;
}

const Type* FunctionReader::read_members(const Type* whole, const Type* inserted) {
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

const Type* FunctionReader::read_lanes(std::string_view name) {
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
const Type* FunctionReader::read_call(std::string_view name) {
  const Type* result = read_result(own_.convention);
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
    own_.copies.push_back(read_passing(*of, own_.convention));
    own_.operands.push_back(value(of));
    require(own_.copies.back().size == 0 || of->kind == Type::pointer);
  }
  if (callee) own_.operands.push_back(*callee);
  if (name == "invoke") {
    while (!tokens_.skip("to")) tokens_.skip_group();
    target();
  }
  return result;
}

}  // namespace weft::llvm
