#include "engine/io/arrays/npy.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <numeric>

#include "engine/io/json.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

constexpr std::string_view magic = "\x93NUMPY";
constexpr std::size_t most_header_bytes = 1 << 16;
constexpr std::size_t most_dimensions = 64;

std::string read_exactly(InputFile& file, std::size_t count) {
  std::string bytes(count, '\0');
  if (file.read(bytes) != count)
    fail("{}: the file is cut short inside its .npy header", file.name());
  return bytes;
}

// Python 2 wrote long integers as 2L, and some strings as u'descr'.
std::string without_python2_marks(std::string text) {
  bool quoted = false;
  for (std::size_t at = 1; at + 1 < text.size(); ++at) {
    const auto is_quote = [&](std::size_t i) { return text[i] == '\'' || text[i] == '"'; };
    quoted = quoted != is_quote(at);
    const bool after_digit = text[at - 1] >= '0' && text[at - 1] <= '9';
    if (!quoted && ((text[at] == 'L' && after_digit) || (text[at] == 'u' && is_quote(at + 1))))
      text[at] = ' ';
  }
  return text;
}

// Other writers than NumPy use any spelling that np.dtype takes.
constexpr std::array<std::string_view, 14> type_spellings{
    "f2 e float16 half",   "m8 timedelta64",
    "M8 datetime64",       "b1 ? bool bool_",
    "i1 b int8 byte",      "i2 h int16 short",
    "i4 i int32 intc",     "i8 l q int64 int longlong",
    "u1 B uint8 ubyte",    "u2 H uint16 ushort",
    "u4 I uint32 uintc",   "u8 L Q uint64 ulonglong",
    "f4 f float32 single", "f8 d float64 float double"};

void read_type(JsonCursor cursor, const std::string& file, NpyHeader& header) {
  const std::string type = *cursor.at() == '"' ? cursor.string("descr") : std::string(cursor.raw());
  std::string word = type.substr(type.find_first_of("<>|=") == 0 ? 1 : 0);
  if (const std::size_t bracket = word.find('[');
      word.find_first_of("mMdt") == 0 && bracket > 1 && bracket != std::string::npos &&
      word.size() < 32 && word.ends_with(']') &&
      std::all_of(word.begin() + static_cast<std::ptrdiff_t>(bracket) + 1, word.end() - 1,
                  [](unsigned char c) { return std::isalnum(c); })) {
    header.unit = word.substr(bracket);
    word.resize(bracket);
  }
  for (const std::string_view spellings : type_spellings) {
    if (word.find(' ') != std::string::npos ||
        fmt::format(" {} ", spellings).find(" " + word + " ") == std::string::npos)
      continue;
    if (!header.unit.empty() && std::tolower(spellings[0]) != 'm') break;
    header.kind = spellings[0];
    header.item_bytes = static_cast<std::size_t>(spellings[1] - '0');
    header.big_endian = type[0] == '>' && header.item_bytes > 1;
    return;
  }
  fail("{}: the type {} is not supported: use bool, integers, floats of 16 to 64 bits, or times",
       file, quote(type));
}

}  // namespace

std::uint64_t NpyHeader::data_bytes() const {
  return std::accumulate(shape.begin(), shape.end(), std::uint64_t{item_bytes},
                         saturating_multiply);
}

bool is_npy(InputFile& file) { return file.peek(magic.size()) == magic; }

NpyHeader read_npy_header(InputFile& file) {
  if (!is_npy(file)) fail("{}: not a .npy file", file.name());
  const int version =
      static_cast<unsigned char>(read_exactly(file, magic.size() + 2)[magic.size()]);
  if (version < 1 || version > 3)
    fail("{}: .npy version {} is not one of 1, 2 and 3", file.name(), version);
  std::size_t length = 0;
  const std::string digits = read_exactly(file, version == 1 ? 2 : 4);
  for (std::size_t i = digits.size(); i-- > 0;)
    length = 256 * length + static_cast<unsigned char>(digits[i]);
  if (length > most_header_bytes)
    fail("{}: a .npy header of {} bytes is past the limit of {}", file.name(), length,
         most_header_bytes);

  // The header is a Python dictionary, which the JSON reader mends as it does any other.
  Source source(file.name() + " (.npy header)", without_python2_marks(read_exactly(file, length)));
  JsonObject fields(JsonCursor::open(source));
  NpyHeader header;
  read_type(fields.take("descr"), file.name(), header);
  const std::string_view order = fields.take("fortran_order").raw();
  if (order != "true" && order != "false")
    source.fail_at(order.data(), "fortran_order must be True or False");
  header.fortran_order = order == "true";
  JsonCursor shape = fields.take("shape");
  std::uint64_t bulk = header.item_bytes;  // as if no dimension were 0
  shape.each_element("the shape", [&] {
    header.shape.push_back(shape.number("a dimension"));
    bulk = saturating_multiply(bulk, std::max<std::uint64_t>(header.shape.back(), 1));
  });
  if (header.shape.size() > most_dimensions || bulk > std::uint64_t{1} << 56) {
    fail("{}: the shape is past the limits of {} dimensions and 2^56 bytes", file.name(),
         most_dimensions);
  }
  if (const auto size = file.remaining(); size && *size != header.data_bytes()) {
    fail("{}: the shape needs {} bytes of data, but the file has {}{}", file.name(),
         header.data_bytes(), *size, *size < header.data_bytes() ? ": it is cut short" : "");
  }
  return header;
}

std::string npy_header_bytes(const NpyHeader& header) {
  std::string shape;
  for (const std::size_t length : header.shape) shape += fmt::format("{},", length);
  std::string text = fmt::format("{{'descr': '{}{}{}{}', 'fortran_order': {}, 'shape': ({}), }}",
                                 header.item_bytes == 1 ? '|'
                                 : header.big_endian    ? '>'
                                                        : '<',
                                 header.kind, header.item_bytes, header.unit,
                                 header.fortran_order ? "True" : "False", shape);
  constexpr std::size_t lead = magic.size() + 4;
  text.resize(round_up(lead + text.size() + 1, 64) - lead, ' ');
  text.back() = '\n';
  return std::string(magic) + '\1' + '\0' + static_cast<char>(text.size() % 256) +
         static_cast<char>(text.size() / 256) + text;
}

}  // namespace weft
