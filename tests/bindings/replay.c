// Plays a recorded stimulus through the C interface. tests/python/recording.py has the formats.
// Usage: replay CHIP STIMULUS PNG

#include <inttypes.h>
#include <lcdcosim.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHIPS = 2, MOST = 1024 };

static void check(lcdcosim_status status) {
  if (status == LCDCOSIM_OK) return;
  fprintf(stderr, "%s\n", lcdcosim_last_error());
  exit(1);
}

static void step(lcdcosim_panel *panel, uint64_t time_ps) {
  const lcdcosim_violation *violations;
  size_t count;
  bool carry;
  check(lcdcosim_step(panel, time_ps));
  check(lcdcosim_violations(panel, &violations, &count));
  for (size_t n = 0; n < count; n++) puts(violations[n].message);
  check(lcdcosim_carry(panel, &carry));
  printf("carry %d\n", carry);
}

static void show(const lcdcosim_panel *panel, const char *name) {
  static lcdcosim_port ports[MOST];
  static lcdcosim_voltage voltages[MOST];
  uint8_t lanes[MOST];
  size_t port_count, count;
  check(lcdcosim_ports(name, ports, MOST, &port_count));
  for (size_t chip = 0; chip < CHIPS; chip++) {
    for (const lcdcosim_port *port = ports; port < ports + port_count; port++) {
      if (port->is_input) continue;
      check(lcdcosim_output(panel, chip, port->name, lanes, port->lanes, &count));
      printf("%s", port->name);
      for (size_t n = 0; n < count; n++) printf(" %d", lanes[n] == LCDCOSIM_UNKNOWN ? -1 : lanes[n]);
      puts("");
    }
  }
  check(lcdcosim_voltages(panel, voltages, MOST, &count));
  printf("volts");
  for (size_t n = 0; n < count; n++) {
    if (voltages[n].drive == LCDCOSIM_DRIVEN) printf(" %.6f", voltages[n].volts);
    else printf(" -");
  }
  puts("");
}

int main(int argc, char **argv) {
  lcdcosim_panel *panel;
  lcdcosim_totals totals;
  char word[32];
  uint64_t number;
  FILE *stimulus = argc == 4 ? fopen(argv[2], "r") : NULL;
  if (!stimulus) return 2;
  check(lcdcosim_new(argv[1], CHIPS, &panel));
  while (fscanf(stimulus, "%31s %" SCNu64, word, &number) == 2) {
    if (!strcmp(word, "step")) step(panel, number);
    else if (!strcmp(word, "show")) show(panel, argv[1]);
    else check(lcdcosim_set(panel, word, number));
  }
  check(lcdcosim_get_totals(panel, &totals));
  printf("lines %" PRIu64 "\n", totals.lines);
  check(lcdcosim_save_png(panel, argv[3]));
  lcdcosim_free(panel);
  return fclose(stimulus);
}
