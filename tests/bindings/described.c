// Sends one line to two of the chips in odd.toml, and prints what they show.
// Usage: described DESCRIPTION [KEY=VALUE]...

#include <lcdcosim.h>
#include <stdio.h>
#include <stdlib.h>

static void check(lcdcosim_status status) {
  if (status == LCDCOSIM_OK) return;
  printf("status %d: %s\n", status, lcdcosim_last_error());
  exit(1);
}

static void step(lcdcosim_panel *panel, const char *pin, uint64_t level) {
  check(lcdcosim_set(panel, pin, level));
  check(lcdcosim_step(panel, LCDCOSIM_NO_TIME));
}

int main(int argc, char **argv) {
  static const uint16_t sent[8] = {0x3ff, 0x200, 0x003, 0x155, 0x0ff, 0x2aa, 0x001, 0x3fc};
  lcdcosim_panel *panel;
  uint16_t codes[8];
  uint8_t bytes[9];
  lcdcosim_port ports[16];
  size_t count;
  bool passed;

  check(lcdcosim_new_with(argv[1], (const char *const *)argv + 2, (size_t)argc - 2, 2, &panel));
  check(lcdcosim_panel_ports(panel, ports, 16, &count));
  printf("ports %zu\n", count);
  check(lcdcosim_wide_codes(panel, codes, 8, NULL));
  printf("at first %x\n", codes[0]);
  if (lcdcosim_codes(panel, bytes, 8, NULL) == LCDCOSIM_INVALID) puts(lcdcosim_last_error());
  if (lcdcosim_ladder(panel, 0, NULL, 0, NULL) == LCDCOSIM_INVALID) puts(lcdcosim_last_error());

  for (int group = 0; group < 4; group++) {
    check(lcdcosim_set(panel, "go_n", group != 0));
    check(lcdcosim_set(panel, "d", (uint64_t)sent[2 * group + 1] << 10 | sent[2 * group]));
    step(panel, "sck", 1);
    step(panel, "sck", 0);
  }
  step(panel, "le", 1);

  check(lcdcosim_wide_codes(panel, codes, 8, NULL));
  printf("codes");
  for (int channel = 0; channel < 8; channel++) printf(" %03x", codes[channel]);
  check(lcdcosim_wide_output(panel, 1, "latch_q", codes, 8, NULL));
  check(lcdcosim_codes(panel, bytes, 8, NULL));
  printf("\nlatch %03x, top bits %02x\nrgb", codes[1], bytes[3]);
  check(lcdcosim_picture_rgb(panel, bytes, 9, NULL));
  for (int byte = 0; byte < 9; byte++) printf(" %02x", bytes[byte]);
  check(lcdcosim_finish(panel, &passed));
  printf("\npassed %d\n", passed);
  lcdcosim_free(panel);
  return 0;
}
