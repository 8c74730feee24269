# The library is static, so a program links its dependencies too.
find_package(Threads QUIET)
find_package(TBB QUIET CONFIG)
find_package(fmt QUIET CONFIG)
find_package(hwy QUIET CONFIG)
find_package(ZLIB QUIET)
find_library(WEFT_CADICAL_LIBRARY cadical)

set(_weft_missing "")
foreach(_weft_need IN ITEMS "TBB_FOUND;libtbb-dev" "fmt_FOUND;libfmt-dev" "hwy_FOUND;libhwy-dev"
                            "ZLIB_FOUND;zlib1g-dev" "WEFT_CADICAL_LIBRARY;libcadical-dev")
  list(POP_FRONT _weft_need _weft_variable _weft_package)
  if(NOT ${_weft_variable})
    string(APPEND _weft_missing " ${_weft_package}")
  endif()
endforeach()

if(_weft_missing)
  set(weft_FOUND FALSE)
  set(weft_NOT_FOUND_MESSAGE "On Debian or Ubuntu: sudo apt-get install${_weft_missing}")
elseif(NOT TARGET weft::weft)
  include(${CMAKE_CURRENT_LIST_DIR}/weft-targets.cmake)
  set_property(TARGET weft::weft APPEND PROPERTY INTERFACE_LINK_LIBRARIES ${WEFT_CADICAL_LIBRARY})
endif()
