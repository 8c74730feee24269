#include "engine/cli/command.hpp"

#include <charconv>
#include <cmath>

#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

std::optional<std::uint64_t> parse_count(std::string_view text) {
  const std::size_t mark = text.find_first_of("e^");
  if (mark == std::string_view::npos) return parse_unsigned(text);
  const auto before = parse_unsigned(text.substr(0, mark));
  const auto exponent = parse_unsigned(text.substr(mark + 1));
  if (!before || !exponent || *exponent > 64) return std::nullopt;
  const std::uint64_t value = text[mark] == 'e'
                                  ? saturating_multiply(*before, saturating_power(10, *exponent))
                                  : saturating_power(*before, *exponent);
  return value == saturated ? std::nullopt : std::optional(value);
}

template <class T>
std::optional<T> parse_whole(std::string_view text) {
  T value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value))
    return std::nullopt;
  return value;
}

std::optional<std::uint64_t> parse_bytes(std::string_view text) {
  if (text.ends_with('B')) text.remove_suffix(text.ends_with("iB") ? 2 : 1);
  const std::size_t unit =
      text.empty() ? std::string_view::npos : std::string_view("KMGTkmgt").find(text.back());
  if (unit != std::string_view::npos) text.remove_suffix(1);
  const auto amount = parse_whole<double>(trim(text));
  if (!amount) return std::nullopt;
  const double bytes =
      std::ldexp(*amount, unit == std::string_view::npos ? 0 : 10 * static_cast<int>(unit % 4 + 1));
  if (bytes < 0 || bytes > 0x1p63) return std::nullopt;
  return static_cast<std::uint64_t>(bytes);
}

template <class Parse>
auto parsed(const Arguments& arguments, const std::string& name, std::string_view wanted,
            Parse parse) {
  const std::optional<std::string> text = arguments.text(name);
  const auto value = text ? parse(*text) : std::nullopt;
  if (text && !value) fail("{} takes {}, not {}", name, wanted, quote(*text));
  return value;
}

}  // namespace

Options operator+(Options options, const Options& more) {
  options.insert(options.end(), more.begin(), more.end());
  return options;
}

std::string wrapped(const std::vector<std::string>& words) {
  std::string text;
  std::size_t line_start = 0;
  for (const std::string& word : words) {
    if (text.size() - line_start + word.size() > 60) line_start = text.append("\n").size();
    text += word + " ";
  }
  return text;
}

std::optional<std::string> Arguments::text(const std::string& name) const {
  return has(name) ? std::optional(values.at(name)) : std::nullopt;
}

std::optional<std::uint64_t> Arguments::number(const std::string& name) const {
  return parsed(*this, name, "a whole number from 0 to 2^64 - 1", parse_count);
}

std::optional<std::int64_t> Arguments::signed_number(const std::string& name) const {
  return parsed(*this, name, "a whole number", parse_whole<std::int64_t>);
}

std::optional<double> Arguments::real(const std::string& name) const {
  return parsed(*this, name, "a number", parse_whole<double>);
}

std::optional<std::uint64_t> Arguments::bytes(const std::string& name) const {
  return parsed(*this, name, "a size such as 512M or 2GiB", parse_bytes);
}

std::uint64_t Arguments::required_number(const std::string& name) const {
  if (const auto value = number(name)) return *value;
  fail("{} is required", name);
}

const std::vector<Command>& commands() {
  static const std::vector<Command> all{verify_command(),         merge_command(),
                                        prune_command(),          build_command(),
                                        plan_command(),           search_command(),
                                        info_command(),           convert_command(),
                                        draw_command(),           rows_command("sort"),
                                        rows_command("argsort"),  rows_command("median"),
                                        rows_command("quantile"), rows_command("trimmed-mean"),
                                        rows_command("select"),   rows_command("topk"),
                                        vote_command(),           bench_command(),
                                        completion_command()};
  return all;
}

}  // namespace weft::cli
