// Inline assembly, as constant-time code has it: empty, to hide a value from the optimiser; or a
// few instructions of x86-64 on the operands' registers, in AT&T's syntax.
#include <algorithm>
#include <charconv>

#include "engine/llvm/machine.hpp"
#include "engine/support/text.hpp"

namespace weft::llvm {
namespace {

class Assembly {
 public:
  Assembly(Machine& machine, const Call& call) : lanes_(machine.lanes), call_(call) {}

  // Operand i is output i, and the inputs follow. One that is tied to an output is in its register.
  void read_constraints(std::string_view constraints, bool has_text) {
    std::size_t argument = 0;
    for (std::string_view constraint : split(constraints, ',')) {
      if (constraint.empty() || constraint.starts_with('~')) continue;
      const bool is_output = constraint.starts_with('=');
      const bool is_indirect = constraint.find('*') != npos;
      if (has_text && constraint.find_first_of("*{") != npos)
        refuse("an operand in memory or in a named register");
      if (is_output && !is_indirect) {
        may_share_.push_back(constraint.find('&') == npos);
        operands_.push_back({outputs_++, 0});
        continue;
      }
      if (argument == call_.arguments.size()) refuse("these operands");
      const std::optional<std::uint64_t> tied = parse_unsigned(constraint);
      if (tied && *tied >= outputs_) refuse("these operands");
      operands_.push_back({tied ? *tied : no_register, argument++});
    }
    if (outputs_ != call_.result.size() && (has_text || outputs_ != 1)) refuse("these operands");
  }

  void pass_through() {
    for (Lane& lane : call_.result) lane = Lane::undefined(lane.width());
    for (const auto& [number, argument] : std::span(operands_).subspan(outputs_)) {
      if (number == no_register) continue;
      const std::span<Lane> to = outputs_ == 1 ? call_.result : call_.result.subspan(number, 1);
      if (!std::ranges::equal(to, call_.arguments[argument], {}, &Lane::width, &Lane::width))
        refuse("these operands");
      std::ranges::copy(call_.arguments[argument], to.begin());
    }
  }

  void run() {
    for (const Lane& lane : call_.result) registers_.push_back(Lane::undefined(lane.width()));
    for (auto& [number, argument] : std::span(operands_).subspan(outputs_)) {
      if (call_.arguments[argument].size() != 1) refuse("vectors");
      const Lane& given = call_.arguments[argument][0];
      if (number == no_register) {
        number = registers_.size();
        registers_.push_back(given);
      } else {
        registers_[number] = given;
      }
    }
    std::string text(call_.name);
    std::ranges::replace(text, ';', '\n');
    for (const std::string_view line : split(text, '\n')) {
      if (!trim(line).empty()) execute(trim(line));
    }
    for (std::size_t i = 0; i < outputs_; ++i)
      call_.result[i] = read_register(i, call_.result[i].width());
  }

 private:
  static constexpr std::size_t no_register = ~std::size_t{0};
  struct Place {
    std::optional<std::size_t> number;  // of a register
    std::uint64_t immediate = 0;
    unsigned width = 0;
  };

  [[noreturn]] static void refuse(std::string_view what) {
    throw Unsupported{"Weft does not run assembly with " + std::string(what)};
  }

  static unsigned width_by_letter(char letter) {
    return letter == 'b'                    ? 8
           : letter == 'w'                  ? 16
           : letter == 'l' || letter == 'k' ? 32
           : letter == 'q'                  ? 64
                                            : 0;
  }

  // $0, ${0:k}, or the immediate $$31.
  Place place(std::string_view text) const {
    if (text.starts_with("$$")) {
      const bool is_negative = text.substr(2).starts_with('-');
      std::string_view digits = text.substr(is_negative ? 3 : 2);
      const int base = digits.starts_with("0x") ? 16 : digits.starts_with('0') ? 8 : 10;
      digits.remove_prefix(base == 16 ? 2 : 0);
      std::uint64_t value = 0;
      const auto [end, error] =
          std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
      if (error != std::errc() || end != digits.data() + digits.size()) refuse(quote(text));
      return {std::nullopt, is_negative ? -value : value};
    }
    const bool is_sized =
        text.starts_with("${") && text.ends_with('}') && text.size() > 5 && text.end()[-3] == ':';
    const auto number =
        text.starts_with('$')
            ? parse_unsigned(is_sized ? text.substr(2, text.size() - 5) : text.substr(1))
            : std::nullopt;
    if (!number || *number >= operands_.size() ||
        (is_sized && width_by_letter(text.end()[-2]) == 0))
      refuse(quote(text));
    const std::size_t own = operands_[*number].first;
    return {own, 0,
            is_sized         ? width_by_letter(text.end()[-2])
            : own < outputs_ ? call_.result[own].width()
                             : registers_[own].width()};
  }

  // The bits of a register above its operand may be anything.
  Lane read_register(std::size_t number, unsigned width) {
    const Lane& held = registers_[number];
    return width <= held.width()
               ? lanes_.slice(held, 0, width)
               : lanes_.apply(Op::join, Lane::undefined(width - held.width()), held);
  }
  Lane read(const Place& from, unsigned width) {
    if (!from.number) return Lane::of(from.immediate, width);
    if (*from.number >= outputs_ && has_overwritten_)
      refuse("an output that may share its register with an input that is read later");
    return read_register(*from.number, width);
  }
  void write(const Place& to, const Lane& lane) {
    if (!to.number || *to.number >= outputs_) refuse("an instruction that changes an input");
    has_overwritten_ = has_overwritten_ || may_share_[*to.number];
    Lane& held = registers_[*to.number];
    held = lane.width() == 32 ? lanes_.extend(lane, 64, false)
           : lane.width() >= held.width()
               ? lane
               : lanes_.apply(Op::join,
                              lanes_.slice(held, lane.width(), held.width() - lane.width()), lane);
  }

  Lane condition(std::string_view code) {
    if (!flags_) refuse("a condition after this instruction");
    if (code.starts_with('n')) return lanes_.not_(condition(code.substr(1)));
    const auto& [a, b] = *flags_;
    if (is_among(code, "e z")) return lanes_.apply(Op::equal, a, b);
    if (code == "s") return lanes_.sign(lanes_.apply(Op::subtract, a, b));
    if (!is_among(code, "l g le ge b a be ae c")) refuse("the condition " + quote(code));
    const Op less = code[0] == 'l' || code[0] == 'g' ? Op::signed_less : Op::less;
    const bool is_or_equal = code.ends_with('e'),
               swaps = (code[0] == 'g' || code[0] == 'a') != is_or_equal;
    const Lane holds = swaps ? lanes_.apply(less, b, a) : lanes_.apply(less, a, b);
    return is_or_equal ? lanes_.not_(holds) : holds;
  }

  void execute(std::string_view line) {
    std::string_view name = line.substr(0, line.find_first_of(" \t"));
    std::vector<Place> places;
    for (const std::string_view operand : split(line.substr(name.size()), ','))
      places.push_back(place(trim(operand)));
    if (places.empty() || places.size() > 2) refuse(quote(line));
    const Place from = places[0], to = places.back();
    const unsigned width = to.number ? to.width : from.width;
    const bool shifts = is_among(name.substr(0, 3), "sar shr shl sal");
    if (width < 8 || (from.number && from.width != width) ||
        (shifts && (from.number || places.size() == 1)))
      refuse(quote(line));
    constexpr std::string_view whole_names =
        "mov cmp test and or xor add sub sar shr shl sal not neg xchg cmovl cmovb cmovnl cmovnb";
    if (!name.starts_with("set") && !is_among(name, whole_names) &&
        width_by_letter(name.back()) == width)
      name.remove_suffix(1);
    if ((places.size() == 1) != (name.starts_with("set") || is_among(name, "not neg")))
      refuse(quote(line));
    if (name.starts_with("set") && width == 8)
      return write(to, lanes_.extend(condition(name.substr(3)), 8, false));
    const Lane source = read(from, width);
    if (name == "mov") return write(to, source);
    const Lane target = read(to, width), zero = Lane::of(0, width);
    if (name.starts_with("cmov"))
      return write(to, lanes_.select(condition(name.substr(4)), source, target));
    if (name == "not") return write(to, lanes_.not_(target));
    if (name == "xchg") {
      write(from, target);
      return write(to, source);
    }
    if (!is_among(name, "cmp test and or xor add sub sar shr shl sal neg")) refuse(quote(line));
    const Op op = is_among(name, "cmp sub neg") ? Op::subtract
                  : is_among(name, "test and")  ? Op::and_
                  : name == "or"                ? Op::or_
                  : name == "xor"               ? Op::xor_
                  : name == "add"               ? Op::add
                  : name == "sar"               ? Op::signed_shift_right
                  : name == "shr"               ? Op::shift_right
                                                : Op::shift_left;
    const Lane first = name == "neg" ? zero : target;
    const bool clears = from.number == to.number && is_among(name, "xor sub");
    const Lane result =
        clears ? zero
               : lanes_.apply(
                     op, first,
                     shifts ? Lane::of(from.immediate % (width == 64 ? 64 : 32), width) : source);
    // The flags are those of comparing these two.
    flags_ = op == Op::subtract && !clears ? std::optional(std::pair(first, source))
             : clears || is_bitwise(op)    ? std::optional(std::pair(result, zero))
                                           : std::nullopt;
    if (!is_among(name, "cmp test")) write(to, result);
  }

  Lanes& lanes_;
  const Call& call_;
  std::size_t outputs_ = 0;
  std::vector<std::pair<std::size_t, std::size_t>>
      operands_;                 // its register, and for an input its argument
  std::vector<Lane> registers_;  // the outputs come first
  // Without &, the compiler may give an output the register of an input; also one that is tied to
  // another input, if the two are equal.
  std::vector<bool> may_share_;
  bool has_overwritten_ = false;
  std::optional<std::pair<Lane, Lane>> flags_;
};

}  // namespace

void run_assembly(Machine& machine, const Call& call, std::string_view constraints, bool is_x86) {
  const bool has_text = !trim(call.name).empty();
  if (has_text && !is_x86) throw Unsupported{"Weft runs assembly only for x86-64"};
  Assembly assembly(machine, call);
  assembly.read_constraints(constraints, has_text);
  has_text ? assembly.run() : assembly.pass_through();
}

}  // namespace weft::llvm
