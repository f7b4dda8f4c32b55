# Builds and runs the example against the installed library.

.PHONY: run

run: colour_bars
	./colour_bars

colour_bars: colour_bars.c
	@pkg-config --print-errors --exists lcdcosim
	$(CC) $(CFLAGS) -o $@ $< $(shell pkg-config --cflags --libs lcdcosim)
