#include "engine/python/bindings.hpp"
#include "engine/support/no_timer.hpp"
#include "weft/error.hpp"

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param): the macro's own
  const nanobind::exception<weft::Error> error(module, "Error", PyExc_ValueError);
  module.attr("__version__") = WEFT_VERSION;
  weft::python::bind_models(module);
  weft::python::bind_code(module);
  weft::python::bind_search(module);
  weft::python::bind_arrays(module);
}
