#include "engine/io/draw/diagram.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/formats.hpp"
#include "engine/io/native.hpp"
#include "engine/io/sorterhunter.hpp"
#include "engine/io/text/formats.hpp"
#include "engine/model/rewrite.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

struct Writable {
  enum Holds { anything, code, circuit_code, circuits, networks, pairs, ascending_pairs };

  std::string_view name;
  Holds holds;
  void (*write)(Printer&, const Model&, const WriteOptions&);
};

template <void (*Write)(Printer&, const Network&)>
void as_list(Printer& out, const Model& model, const WriteOptions&) {
  Write(out, std::get<Network>(model));
}

template <void (*Write)(Printer&, const Diagram&)>
void as_diagram(Printer& out, const Model& model, const WriteOptions& options) {
  Write(out, Diagram(std::get<Network>(model), options));
}

constexpr auto writable = std::to_array<Writable>({
    {"weft", Writable::anything,
     [](Printer& out, const Model& model, const WriteOptions&) { write_native(out, model); }},
    {"sorterhunter", Writable::pairs, as_list<write_sorterhunter>},
    {"tuples", Writable::networks, as_list<write_tuples>},
    {"networksort", Writable::pairs, as_list<write_networksort>},
    {"cn", Writable::ascending_pairs, as_list<write_cn>},
    {"knuth", Writable::pairs, as_list<write_knuth>},
    {"sn", Writable::pairs, as_list<write_sn>},
    {"pairs", Writable::pairs, as_list<write_pairs>},
    {"contest", Writable::pairs, as_list<write_contest>},
    {"source", Writable::pairs, as_list<write_source>},
    {"c", Writable::code, write_c},
    {"cpp", Writable::code, write_cpp},
    {"verilog", Writable::code, write_verilog},
    {"blif", Writable::circuit_code, write_blif},
    {"aiger", Writable::circuit_code, write_aiger},
    {"dimacs", Writable::anything, write_dimacs},
    {"svg", Writable::networks, as_diagram<draw_svg>},
    {"tikz", Writable::networks, as_diagram<draw_tikz>},
    {"text", Writable::networks, as_diagram<draw_text>},
    {"dot", Writable::circuits, write_dot},
});

void check_fit(const Writable& format, const Model& model) {
  const auto* network = std::get_if<Network>(&model);
  if (network == nullptr) {
    if (format.holds >= Writable::networks)
      fail("{} cannot hold a circuit: use weft, c, cpp, verilog, blif, aiger, dimacs or dot",
           format.name);
    return;
  }
  if (format.holds == Writable::circuits || format.holds == Writable::circuit_code) {
    fail("{} holds circuits: pass --gates to weft convert, which makes one of the network",
         format.name);
  }
  if (format.holds >= Writable::pairs && network->arity() > 2) {
    fail("{} cannot hold sorters of {} wires: pass --expand to spell them out in 2-sorters",
         format.name, network->arity());
  }
  for (std::size_t i = 0; format.holds == Writable::ascending_pairs && i < network->size(); ++i) {
    const std::span<const Wire> wires = network->comparator(i);
    if (wires[0] > wires[1])
      fail("{} cannot hold the reversed comparator {}:{}: use sn, tuples or weft", format.name,
           wires[0], wires[1]);
  }
}

void write_model(Printer& out, const Model& model, const WriteOptions& options) {
  const Writable& format = find_named(writable, "format", options.format);
  if (const auto* network = std::get_if<Network>(&model);
      network != nullptr && options.expand && network->arity() > 2) {
    return write_model(out, expanded(*network), options);
  }
  check_fit(format, model);
  if (options.registers && (format.name != "verilog" || std::holds_alternative<Circuit>(model)))
    fail("--registers is for a network in verilog");
  const bool is_network_code =
      format.holds == Writable::code && std::holds_alternative<Network>(model);
  if (!is_network_code && (options.descending || !options.payload.empty()))
    fail("--descending and --payload are for a network in c, cpp or verilog");
  if (!options.type.empty() && (!is_network_code || format.name == "verilog"))
    fail("--type is for a network in c or cpp; verilog has the parameters WIDTH and SIGNED");
  if (options.valid && !options.registers) fail("--valid goes with --registers");
  format.write(out, model, options);
}

}  // namespace

std::vector<std::string> writable_formats() { return names_of(writable); }

bool is_code_format(const std::string& format) {
  const Writable::Holds holds = find_named(writable, "format", format).holds;
  return holds == Writable::code || holds == Writable::circuit_code;
}

void save(const Model& model, const std::string& path, const WriteOptions& options) {
  OutputFile file(path);
  if (path.ends_with(".gz")) file.pack();
  Printer out(file);
  write_model(out, model, options);
  out.flush();
  file.commit();
}

std::string to_text(const Model& model, const WriteOptions& options) {
  Printer out;
  write_model(out, model, options);
  return std::move(out).text();
}

}  // namespace weft
