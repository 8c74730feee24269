// The names that exported code cannot have.
#pragma once

#include <string_view>

namespace weft {

/// Of C and C++ together, since a header of one is included by the other. With them are the names
/// that the code itself uses.
inline constexpr std::string_view c_keywords =
    "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t "
    "char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr "
    "constinit continue decltype default delete do double dynamic_cast else enum explicit export "
    "extern false float for friend goto if inline int long mutable namespace new noexcept not "
    "not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires "
    "restrict return short signed sizeof static static_assert static_cast struct switch template "
    "this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned "
    "using virtual void volatile wchar_t while xor xor_eq _Alignas _Alignof _Atomic _BitInt _Bool "
    "_Complex _Generic _Imaginary _Noreturn _Pragma _Static_assert _Thread_local main memcpy NULL "
    "size_t int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t WEFT_KEY WEFT_WORD";

/// Of Verilog-2001, and those of SystemVerilog that a network might well be called.
inline constexpr std::string_view verilog_keywords =
    "always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config "
    "deassign "
    "default defparam design disable edge else end endcase endconfig endfunction endgenerate "
    "endmodule endprimitive endspecify endtable endtask event for force forever fork function "
    "generate genvar highz0 highz1 if ifnone incdir include initial inout input instance integer "
    "join large liblist library localparam macromodule medium module nand negedge nmos nor "
    "noshowcancelled not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 "
    "pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg release repeat "
    "rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled signed small specify specparam "
    "strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand "
    "trior trireg unsigned use uwire vectored wait wand weak0 weak1 while wire wor xnor xor bit "
    "byte checker class int interface logic package priority program property return sequence "
    "solve type union unique void";

}  // namespace weft
