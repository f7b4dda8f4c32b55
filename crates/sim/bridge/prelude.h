// Comes before every file of a design and of Verilator's runtime. Where Verilator would print
// and end the process, it calls hooks.cpp instead.
#pragma once

#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#define VL_PRINTF lcdcosim_printf
#define VL_TIME_CONTEXT

int lcdcosim_printf(const char* format, ...);
void lcdcosim_forget_output();

#include "verilated.h"

// The comparison reads a wide output as whole cache lines, so each begins one, and zeros fill its last.
#define LCDCOSIM_JOIN(first, second) first##second
#define LCDCOSIM_PADDING(line) LCDCOSIM_JOIN(lcdcosim_padding_, line)
#undef VL_OUTW
#define VL_OUTW(name, msb, lsb, words)             \
  VlWide<words> name __attribute__((aligned(64))); \
  std::uint32_t LCDCOSIM_PADDING(__LINE__)[-(words) & 15] = {}
