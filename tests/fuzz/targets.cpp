// libFuzzer targets. A parser may refuse its input with an Error; anything else is a finding. What
// it accepts must also survive being written and read again, or being worked on.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

#include "engine/batch/files/rows.hpp"
#include "engine/cells/judge.hpp"
#include "engine/compile/calling.hpp"
#include "engine/hardware/hardware.hpp"
#include "engine/hardware/testbench.hpp"
#include "engine/io/logic/logic.hpp"
#include "engine/support/text.hpp"
#include "engine/verify/massive/record.hpp"
#include "weft/io.hpp"

namespace weft {
namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

void fuzz_model(std::string_view bytes) {
  const std::string written = to_text(from_text(bytes));
  try {
    require(to_text(from_text(written)) == written);
  } catch (const Error&) {
    std::abort();
  }
}

// Otherwise most of its time would go to the other readers.
void fuzz_logic(std::string_view bytes) {
  if (is_aiger(bytes) || is_blif(bytes)) fuzz_model(bytes);
}

// The text is read as a compiler's output, and its call on three keys is run and judged.
void fuzz_ir(std::string_view bytes) {
  const compile::Request request{"ir", "", compile::Language::c, {{{}, 3}}};
  const VerifyOptions options{.time_limit = 0.05, .threads = 1};
  Control control(options);
  const words::Limits limits{control, 64 << 20};
  const compile::Caller caller(request,
                               {std::string(bytes), "", request.language, bytes.size() % 2 == 0});
  cells::Design design;
  try {
    caller.call({0, 3, true}, design, limits);
    cells::judge(design, cells::default_property(design), limits);
  } catch (const Undecided& undecided) {
    require(!undecided.reason.empty());
  }
}

// The text is read as Yosys's output, and whatever design it holds is unrolled and judged.
void fuzz_rtlil(std::string_view bytes) {
  const VerifyOptions options{.time_limit = 0.05, .threads = 1};
  Control control(options);
  const words::Limits limits{control, 64 << 20};
  try {
    hardware::Report report{.netlist = rtl::read_rtlil(bytes, limits)};
    hardware::judge_netlist(report, {.simulates = false}, limits);
    if (report.trace)
      hardware::trace_text("a.v", report.netlist, report.layout.value(), *report.trace);
  } catch (const Undecided& undecided) {
    require(!undecided.reason.empty());
  }
}

void fuzz_ghdl(std::string_view bytes) {
  std::string top;
  require(!rtl::verilog_from_ghdl(bytes, top).empty());
}

std::string as_file(std::string_view bytes) {
  static const int descriptor = memfd_create("input", 0);
  require(ftruncate(descriptor, 0) == 0 &&
          pwrite(descriptor, bytes.data(), bytes.size(), 0) == static_cast<ssize_t>(bytes.size()));
  return fmt::format("/proc/self/fd/{}", descriptor);
}

void fuzz_npy(std::string_view bytes) {
  const std::string path = as_file(bytes);
  const LoadedArray array(path);
  require(array.items.size() == array.header.data_bytes());
  run_on_file({.operation = Operation::sort,
               .input = path,
               .output = "/dev/null",
               .axis = 0,
               .options = {.threads = 1}});
}

void fuzz_table(std::string_view bytes) {
  InputFile file(as_file(bytes));
  const Table table = TableReader(file, {}).all();
  require(table.values.size() == table.offsets.back() * table.type.bytes &&
          table.lines.size() + 1 == table.offsets.size());
}

void fuzz_checkpoint(std::string_view bytes) {
  const Record record = read_record(Source("checkpoint", std::string(bytes)));
  require(merge({to_json(record)}).outcome != Outcome::proved || record.is_finished());
}

struct FuzzTarget {
  std::string_view name;
  void (*run)(std::string_view);
};

// The first five share an entry point, and differ in the corpus that they start from.
constexpr auto targets = std::to_array<FuzzTarget>({{"text", fuzz_model},
                                                    {"code", fuzz_model},
                                                    {"logic", fuzz_logic},
                                                    {"json", fuzz_model},
                                                    {"circuit", fuzz_model},
                                                    {"ir", fuzz_ir},
                                                    {"rtlil", fuzz_rtlil},
                                                    {"ghdl", fuzz_ghdl},
                                                    {"npy", fuzz_npy},
                                                    {"csv", fuzz_table},
                                                    {"checkpoint", fuzz_checkpoint}});

}  // namespace
}  // namespace weft

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("WEFT_FUZZ_TARGET");
  static const auto run =
      weft::find_named(weft::targets, "WEFT_FUZZ_TARGET", name == nullptr ? "" : name).run;
  try {
    run({reinterpret_cast<const char*>(data), size});
  } catch (const weft::Error& error) {
    weft::require(*error.what() != '\0');
  }
  return 0;
}
