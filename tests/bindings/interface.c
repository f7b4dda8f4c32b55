// The C interface's answers to bad input, and the calls that replay.c does not make.

#include <lcdcosim.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static int failures;

#define EXPECT(condition)                                                             \
  do {                                                                                \
    if (!(condition)) {                                                               \
      failures++;                                                                     \
      printf("line %d: %s (last error: %s)\n", __LINE__, #condition, lcdcosim_last_error()); \
    }                                                                                 \
  } while (0)
#define OK(call) EXPECT((call) == LCDCOSIM_OK)
#define FAILS(call, status, words) EXPECT((call) == (status) && strstr(lcdcosim_last_error(), words))
#define NO_PANEL(call) FAILS(call, LCDCOSIM_NULL_POINTER, "`panel`")

static void null_pointers(lcdcosim_panel *panel) {
  const lcdcosim_violation *violations;
  lcdcosim_voltage voltage;
  lcdcosim_totals totals;
  uint8_t bytes[240];
  size_t size, height;
  double volts;
  bool level;
  NO_PANEL(lcdcosim_new("ks0678", 1, NULL));
  NO_PANEL(lcdcosim_set_timing_checks(NULL, true, true, 0));
  NO_PANEL(lcdcosim_set(NULL, "d", 0));
  NO_PANEL(lcdcosim_set_unknown(NULL, "d", 0, 1));
  NO_PANEL(lcdcosim_step(NULL, 0));
  NO_PANEL(lcdcosim_violations(NULL, &violations, &size));
  NO_PANEL(lcdcosim_get_totals(NULL, &totals));
  NO_PANEL(lcdcosim_carry(NULL, &level));
  NO_PANEL(lcdcosim_output(NULL, 0, "out_en", bytes, 240, &size));
  NO_PANEL(lcdcosim_codes(NULL, bytes, 240, &size));
  NO_PANEL(lcdcosim_voltages(NULL, &voltage, 1, &size));
  NO_PANEL(lcdcosim_set_references(NULL, NULL, 0));
  NO_PANEL(lcdcosim_get_reference(NULL, "V0", &volts));
  NO_PANEL(lcdcosim_ladder(NULL, 0, &volts, 1, &size));
  NO_PANEL(lcdcosim_picture_size(NULL, &size, &height));
  NO_PANEL(lcdcosim_picture_rgb(NULL, bytes, 240, &size));
  NO_PANEL(lcdcosim_save_png(NULL, "unwritten.png"));
  NO_PANEL(lcdcosim_clear_picture(NULL));
  FAILS(lcdcosim_set(panel, NULL, 0), LCDCOSIM_NULL_POINTER, "`pin`");
  FAILS(lcdcosim_codes(panel, NULL, 240, &size), LCDCOSIM_NULL_POINTER, "`buffer`");
  FAILS(lcdcosim_set_references(panel, NULL, 1), LCDCOSIM_NULL_POINTER, "`references`");
  FAILS(lcdcosim_save_png(panel, NULL), LCDCOSIM_NULL_POINTER, "`path`");
  FAILS(lcdcosim_get_totals(panel, NULL), LCDCOSIM_NULL_POINTER, "`totals`");
  lcdcosim_free(NULL);
}

static void bad_requests(lcdcosim_panel *panel) {
  lcdcosim_panel *other = panel;
  uint8_t bytes[240] = {42};
  size_t count = 0;
  FAILS(lcdcosim_new("ks0679", 1, &other), LCDCOSIM_UNKNOWN_NAME, "ks0678");
  EXPECT(other == NULL);
  FAILS(lcdcosim_new("ks0678", 0, &other), LCDCOSIM_INVALID, "1 to 64");
  FAILS(lcdcosim_new("ks0678", SIZE_MAX, &other), LCDCOSIM_INVALID, "1 to 64");
  FAILS(lcdcosim_set(panel, "clk2", 1), LCDCOSIM_UNKNOWN_NAME, "cph");
  FAILS(lcdcosim_set(panel, "caf\xe9", 1), LCDCOSIM_UNKNOWN_NAME, "cph");
  FAILS(lcdcosim_set(panel, "cph", 2), LCDCOSIM_TOO_WIDE, "`cph`");
  FAILS(lcdcosim_set_unknown(panel, "d", 0, 1 << 18), LCDCOSIM_TOO_WIDE, "18 bit");
  FAILS(lcdcosim_output(panel, 0, "y", bytes, 240, &count), LCDCOSIM_UNKNOWN_NAME, "dac_code");
  FAILS(lcdcosim_output(panel, 1, "out_en", bytes, 240, &count), LCDCOSIM_INVALID, "no chip 1");
  FAILS(lcdcosim_codes(panel, bytes, 239, &count), LCDCOSIM_SHORT_BUFFER, "240");
  EXPECT(count == 240 && bytes[0] == 42);
  FAILS(lcdcosim_ports("tp6410", NULL, 0, &count), LCDCOSIM_SHORT_BUFFER, "26");
  FAILS(lcdcosim_save_png(panel, "empty.png"), LCDCOSIM_INVALID, "no picture");
}

static void references(lcdcosim_panel *panel) {
  const lcdcosim_reference good[] = {{"v0", 4.5}, {"V10", 0.5}}, bad[] = {{"V2", 2}, {"V3", 3}};
  double ladder[64], volts;
  OK(lcdcosim_set_references(panel, good, 2));
  FAILS(lcdcosim_set_references(panel, bad, 2), LCDCOSIM_BAD_REFERENCE, "V3");
  OK(lcdcosim_ladder(panel, 0, ladder, 64, NULL));
  EXPECT(ladder[0] == 4.5 && ladder[63] == 0.5);
  OK(lcdcosim_get_reference(panel, "V2", &volts));
  EXPECT(volts == ladder[7]);
  FAILS(lcdcosim_ladder(panel, 1, ladder, 64, NULL), LCDCOSIM_INVALID, "no ladder 1");
}

static void clock_once(lcdcosim_panel *panel) {
  for (int level = 0; level < 2; level++) {
    OK(lcdcosim_set(panel, "CPH", level));
    OK(lcdcosim_step(panel, LCDCOSIM_NO_TIME));
  }
}

// Every pixel is red, but one bit of the second is unknown.
static void one_line(lcdcosim_panel *panel) {
  lcdcosim_voltage voltages[240];
  uint8_t bytes[240];
  size_t width, height;
  for (int clock = 0; clock <= 81; clock++) {
    OK(lcdcosim_set(panel, "dio", clock == 0));
    OK(lcdcosim_set_unknown(panel, "d", 0x3f, clock == 2));
    OK(lcdcosim_set(panel, "load", clock == 81));
    OK(lcdcosim_voltages(panel, voltages, 240, NULL));
    EXPECT(voltages[0].drive == LCDCOSIM_HIGH_Z && isnan(voltages[0].volts));
    clock_once(panel);
  }
  OK(lcdcosim_codes(panel, bytes, 240, NULL));
  EXPECT(!memcmp(bytes, "\x3f\0\0\xff\0\0\x3f", 7));
  OK(lcdcosim_voltages(panel, voltages, 240, NULL));
  EXPECT(voltages[0].volts == 0.5 && voltages[3].drive == LCDCOSIM_DRIVEN_UNKNOWN);
  OK(lcdcosim_picture_size(panel, &width, &height));
  EXPECT(width == 80 && height == 1);
  OK(lcdcosim_picture_rgb(panel, bytes, 240, NULL));
  EXPECT(!memcmp(bytes, "\xff\0\0\xfe\x01\xfe\xff", 7));
  FAILS(lcdcosim_save_png(panel, "no/such/folder.png"), LCDCOSIM_IO, "no/such/folder.png");
  OK(lcdcosim_clear_picture(panel));
  OK(lcdcosim_picture_size(panel, &width, &height));
  EXPECT(height == 0);
}

static void timed_steps(lcdcosim_panel *panel) {
  const lcdcosim_violation *found;
  lcdcosim_totals totals;
  size_t count;
  OK(lcdcosim_set_timing_checks(panel, false, true, 0));
  OK(lcdcosim_set(panel, "cph", 0));
  OK(lcdcosim_set(panel, "d", 1));
  OK(lcdcosim_step(panel, 5000));
  OK(lcdcosim_set(panel, "cph", 1));
  FAILS(lcdcosim_step(panel, 4999), LCDCOSIM_INVALID, "backwards");
  OK(lcdcosim_step(panel, 6000));
  OK(lcdcosim_violations(panel, &found, &count));
  EXPECT(count == 1 && !strcmp(found->rule, "data-setup") && found->time_ps == 6000 &&
         found->severity == LCDCOSIM_ERROR && strstr(found->message, "at 6 ns: saw 1 ns"));
  OK(lcdcosim_get_totals(panel, &totals));
  EXPECT(totals.lines == 1 && totals.errors == 1 && totals.warnings == 0);
}

int main(void) {
  lcdcosim_panel *panel;
  EXPECT(!strcmp(lcdcosim_last_error(), ""));
  OK(lcdcosim_new("JBT6L77", 1, &panel));
  null_pointers(panel);
  bad_requests(panel);
  references(panel);
  one_line(panel);
  timed_steps(panel);
  lcdcosim_free(panel);
  printf("%s", lcdcosim_version());
  for (size_t n = 0; lcdcosim_chip_name(n); n++) printf(" %s", lcdcosim_chip_name(n));
  return failures != 0;
}
