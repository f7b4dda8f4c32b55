// Lights one pixel in each half of a HUB75 panel of 2 x 4 pixels, and prints the picture.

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

int main(void) {
  static const uint64_t words[2][2] = {{0x01, 0x00}, {0x00, 0x20}};
  lcdcosim_panel *panel;
  uint8_t rgb[24];
  bool passed;

  check(lcdcosim_new("hub75", 1, &panel));
  check(lcdcosim_set_width(panel, 2));
  step(panel, "oe", 1);
  for (int row = 0; row < 2; row++) {
    for (int x = 0; x < 2; x++) {
      step(panel, "d", words[row][x]);
      step(panel, "clk", 1);
      step(panel, "clk", 0);
    }
    step(panel, "a", (uint64_t)row);
    step(panel, "lat", 1);
    step(panel, "lat", 0);
    step(panel, "oe", 0);
    step(panel, "oe", 1);
  }
  check(lcdcosim_picture_rgb(panel, rgb, sizeof rgb, NULL));
  for (size_t byte = 0; byte < sizeof rgb; byte++) printf("%02x", rgb[byte]);
  check(lcdcosim_finish(panel, &passed));
  printf("\npassed %d\n", passed);
  lcdcosim_free(panel);
  return 0;
}
