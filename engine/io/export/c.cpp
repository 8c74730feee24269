// Straight-line C and C++. Both halves of a comparator test b < a, so equal keys are passed on and
// never duplicated. On integers, compilers turn each half into a min, a max or a conditional move.
// On floats they may not, so typed code sorts those as integers, and moves a payload with masks.
#include <algorithm>

#include "engine/io/export/coding.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/export/netlist.hpp"

namespace weft {
namespace {

using kernels::Op;

// One of the function's arrays: the keys or the payload.
struct Column {
  Column(std::string_view generic, std::optional<KeyType> typed, bool descending, std::string stem)
      : outer(generic), inner(generic), coder(std::move(stem)) {
    if (!typed) return;
    coding = coding_of(*typed, descending);
    inner = fmt::format("{}int{}_t", typed->kind == 'u' ? "u" : "", 8 * typed->bytes);
    outer = coding == 0 ? inner : typed->bytes == 4 ? "float" : "double";
  }

  std::string converted(std::string_view way, const std::string& value) const {
    return coding == 0 ? value : fmt::format("{}_{}({})", coder, way, value);
  }

  void write_coders(Printer& out) const {
    if (coding != 0)
      out.print("{}\n{}\n", coder_source(coder + "_encode", coding, true),
                coder_source(coder + "_decode", coding, false));
  }

  std::string outer, inner;  // the type in the arrays, and that of the temporaries
  std::string coder;
  std::uint8_t coding = 0;
};

class CWriter {
 public:
  CWriter(Printer& out, const Model& model, const WriteOptions& options, bool is_cpp)
      : out_(out),
        netlist_(model, options, is_cpp ? Netlist::cpp : Netlist::c),
        is_cpp_(is_cpp),
        key_(is_cpp                  ? "T"
             : netlist_.is_circuit() ? "WEFT_WORD"
                                     : "WEFT_KEY",
             netlist_.key_type, options.descending, netlist_.name + "_key"),
        payload_("", netlist_.payload_type, false, netlist_.name + "_payload"),
        reverses_(options.descending && key_.coding == 0) {}

  void run() {
    const bool is_generic = !netlist_.key_type;
    netlist_.write_heading(out_, "// ");
    if (is_generic && !netlist_.is_circuit()) {
      out_.put(
          "// Keys must be totally ordered by <, so no NaN. Only on integers is it free of "
          "branches.\n");
    }
    out_.print("#ifndef WEFT_{0}_INCLUDED\n#define WEFT_{0}_INCLUDED\n\n", netlist_.name);
    if (!is_generic || netlist_.payload_type)
      out_.put("#include <stdint.h>\n#include <string.h>\n\n");
    if (is_generic && !is_cpp_) {
      out_.print("#ifndef {0}\n#define {0} {1}\n#endif\n\n", key_.outer,
                 netlist_.is_circuit() ? "unsigned long long" : "int");
    }
    key_.write_coders(out_);
    payload_.write_coders(out_);
    const bool is_constant = is_cpp_ && key_.coding == 0 && payload_.coding == 0;
    out_.print("{}{} ", is_generic && is_cpp_ ? "template <class T>\n" : "",
               is_constant ? "constexpr" : "static inline");
    write_function();
    out_.put("\n#endif\n");
  }

 private:
  void write_function() {
    const Program& program = netlist_.program;
    const bool in_place = netlist_.in_place;
    const bool returns = !in_place && program.outputs.size() == 1;
    const std::string_view constant = in_place ? "" : "const ";
    out_.print("{} {}({}{} *v", returns ? key_.outer : "void", netlist_.name, constant, key_.outer);
    if (netlist_.payload_type) out_.print(", {}{} *payload", constant, payload_.outer);
    if (!in_place && !returns) out_.print(", {} *out", key_.outer);
    if (!in_place && netlist_.payload_type) out_.print(", {} *payload_out", payload_.outer);
    out_.put(") {\n");

    std::vector<bool> read(program.operations.size());
    for (const Value output : program.outputs) read[output] = true;
    for (const kernels::Operation& operation : program.operations) {
      for (const Value operand : operation.reads()) read[operand] = true;
    }
    if (std::none_of(read.begin() + Program::input(0), read.end(), std::identity{}))
      out_.put("  (void)v;\n");
    for (Value value = 0; value < program.operations.size(); ++value) {
      if (read[value]) write_operation(value);
    }
    for (std::size_t i = 0; i < program.outputs.size(); ++i) {
      const Value output = program.outputs[i];
      if (netlist_.payload_type)
        out_.print("  payload{}[{}] = {};\n", in_place ? "" : "_out", i,
                   payload_.converted("decode", fmt::format("p{}", output)));
      const std::string key = key_.converted("decode", fmt::format("t{}", output));
      returns ? out_.print("  return {};\n", key)
              : out_.print("  {}[{}] = {};\n", in_place ? "v" : "out", i, key);
    }
    out_.put("}\n");
  }

  void write_operation(Value value) {
    const std::vector<kernels::Operation>& operations = netlist_.program.operations;
    const Op op = operations[value].op;
    const auto [a, b, c] = operations[value].operands;
    const std::string test = fmt::format("t{} < t{}", reverses_ ? a : b, reverses_ ? b : a);
    const auto [kept, other] = op == Op::min ? std::pair(a, b) : std::pair(b, a);
    const bool compares = op == Op::min || op == Op::max;
    if (compares && netlist_.payload_type) {
      // With one test for four choices, compilers would jump.
      if (!kernels::is_comparator(operations[value - 1], operations[value])) {
        mask_ = value;
        out_.print("  const int64_t m{} = -(int64_t)({});\n", mask_, test);
      }
      out_.print("  const {0} p{1} = ({0})(p{2} ^ ((p{2} ^ p{3}) & ({0})m{4}));\n", payload_.inner,
                 value, kept, other, mask_);
    }
    out_.print("  const {} t{} = ", key_.inner, value);
    if (op == Op::constant)
      out_.print("({}){};\n", key_.inner, value == kernels::ones ? "-1" : "0");
    if (op == Op::input) out_.print("{};\n", key_.converted("encode", fmt::format("v[{}]", a)));
    if (op == Op::and_ || op == Op::or_)
      out_.print("t{} {} t{};\n", a, op == Op::and_ ? '&' : '|', b);
    if (op == Op::and_not) out_.print("t{} & ~t{};\n", a, b);
    if (compares) out_.print("{} ? t{} : t{};\n", test, other, kept);
    if (op == Op::input && netlist_.payload_type)
      out_.print("  const {} p{} = {};\n", payload_.inner, value,
                 payload_.converted("encode", fmt::format("payload[{}]", a)));
  }

  Printer& out_;
  const Netlist netlist_;
  const bool is_cpp_;
  const Column key_, payload_;
  const bool reverses_;  // the comparisons, where the coding does not
  Value mask_ = 0;       // of the current comparator
};

}  // namespace

void write_c(Printer& out, const Model& model, const WriteOptions& options) {
  CWriter(out, model, options, /*is_cpp=*/false).run();
}

void write_cpp(Printer& out, const Model& model, const WriteOptions& options) {
  CWriter(out, model, options, /*is_cpp=*/true).run();
}

}  // namespace weft
