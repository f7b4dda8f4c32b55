# Drives ten KS0678 models with a picture under Verilator, against the installed library.
#
#   make                   writes panel.png
#   make PICTURE=my.ppm    shows a binary PPM of 1400 x 1050 pixels
#   make BROKEN=1          fails: 1 is a stray start, 2 a stuck POL, 3 a late STV, 4 an inverted OE

VERILATOR ?= verilator
PICTURE ?= test_card.ppm
BROKEN ?= 0

SOURCES := panel_tb.sv ../../controller/panel_controller.sv ../../controller/timing_controller.sv
BUILD := obj_dir_$(BROKEN)

.PHONY: run

run: $(BUILD)/Vpanel_tb $(PICTURE)
	$< +picture=$(PICTURE) +png=panel.png

$(BUILD)/Vpanel_tb: $(SOURCES)
	@pkg-config --print-errors --exists lcdcosim
	$(VERILATOR) --binary -j 2 --timescale 1ns/1ps --Mdir $(BUILD) --top-module panel_tb \
	    -GBroken=$(BROKEN) -F $(shell pkg-config --variable=dpidir lcdcosim)/lcdcosim.f \
	    $(SOURCES) -LDFLAGS "$(shell pkg-config --libs lcdcosim)"

test_card.ppm: test_card.c
	$(CC) -O2 -o test_card $< -lm
	./test_card > $@
