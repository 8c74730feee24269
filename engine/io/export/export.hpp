#pragma once

#include "engine/io/printer.hpp"
#include "weft/io.hpp"

namespace weft {

void write_c(Printer& out, const Model& model, const WriteOptions& options);
void write_cpp(Printer& out, const Model& model, const WriteOptions& options);
void write_verilog(Printer& out, const Model& model, const WriteOptions& options);
void write_dimacs(Printer& out, const Model& model, const WriteOptions& options);

// These take circuits only.
void write_blif(Printer& out, const Model& model, const WriteOptions& options);
void write_aiger(Printer& out, const Model& model, const WriteOptions& options);
void write_dot(Printer& out, const Model& model, const WriteOptions& options);

}  // namespace weft
