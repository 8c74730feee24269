#include "engine/cli/run.hpp"
#include "engine/support/no_timer.hpp"

int main(int argc, char** argv) { return weft::cli::run(weft::cli::commands(), argc, argv); }
