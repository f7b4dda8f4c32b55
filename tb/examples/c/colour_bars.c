// Drives two T6L79s with colour bars and writes colour_bars.png. Its lines are too short for the
// outputs to settle, which the end of the run reports. Then it shows a rule that a step reports.
// It is C99, and compiles as C++ too.

#include <lcdcosim.h>
#include <stdio.h>
#include <stdlib.h>

enum { CHIPS = 2, WIDTH = 128 * CHIPS, HEIGHT = 64, HALF_PERIOD_PS = 15000 };

static lcdcosim_panel *panel;
static uint64_t now_ps;

static void check(lcdcosim_status status) {
  if (status == LCDCOSIM_OK) return;
  fprintf(stderr, "error: %s\n", lcdcosim_last_error());
  exit(2);
}

static void set(const char *pin, uint64_t value) { check(lcdcosim_set(panel, pin, value)); }

static void print_violations(void) {
  const lcdcosim_violation *violations;
  size_t count;
  check(lcdcosim_violations(panel, &violations, &count));
  for (size_t n = 0; n < count; n++) puts(violations[n].message);
}

// The pins that were set change as the clock falls.
static void run_clocks(int clocks) {
  for (int half = 0; half < 2 * clocks; half++, now_ps += HALF_PERIOD_PS) {
    set("cph", half % 2);
    check(lcdcosim_step(panel, now_ps));
    print_violations();
  }
}

// Three codes, red lowest. Eight bars fade to black down the picture.
static uint64_t pixel(int x, int y) {
  const int bar = 7 - 8 * x / WIDTH;
  return (uint64_t)(63 - y) * ((bar >> 1 & 1) | (bar >> 2 & 1) << 6 | (bar & 1) << 12);
}

static void send_line(int y, int load_clocks) {
  set("pol", y % 2);
  set("dio", 1);
  run_clocks(1);
  set("dio", 0);
  for (int x = 0; x < WIDTH; x += 2) {
    set("d", pixel(x, y) | pixel(x + 1, y) << 18);
    run_clocks(1);
  }
  run_clocks(1);
  set("load", 1);
  run_clocks(load_clocks);
  set("load", 0);
  run_clocks(2);
}

int main(void) {
  static lcdcosim_voltage outputs[3 * WIDTH];
  lcdcosim_totals totals;
  check(lcdcosim_new("t6l79", CHIPS, &panel));
  for (int y = 0; y < HEIGHT; y++) send_line(y, 3);
  check(lcdcosim_finish(panel, NULL));
  print_violations();
  check(lcdcosim_save_png(panel, "colour_bars.png"));
  check(lcdcosim_get_totals(panel, &totals));
  check(lcdcosim_voltages(panel, outputs, 3 * WIDTH, NULL));
  printf("%d lines, %d errors; OUT1 is at %.2f V and OUT2 at %.2f V\n", (int)totals.lines,
         (int)totals.errors, outputs[0].volts, outputs[1].volts);

  puts("With a load pulse that is too short:");
  send_line(0, 2);
  lcdcosim_free(panel);
  return totals.errors != 0;
}
