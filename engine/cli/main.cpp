#include "engine/cli/run.hpp"

int main(int argc, char** argv) { return weft::cli::run(weft::cli::commands(), argc, argv); }
