# make          builds build/bench-board.hex for an Uno or a Nano (needs gcc-avr and avr-libc)
# make flash    writes it to the board (needs avrdude): make flash PORT=/dev/ttyACM0
# make check    tests the portable core against frames.txt on this machine (needs gcc)
# make emulator builds what tests/HilBench.Firmware.Tests runs the image in (needs libsimavr-dev and libelf-dev)

PORT ?= /dev/ttyUSB0
# A Nano with the old bootloader needs 57600.
UPLOAD_BAUD ?= 115200
SIMAVR_INCLUDE ?= /usr/include/simavr

STRICT := -std=gnu11 -Wall -Wextra -Werror
CORE := $(wildcard core/*.c core/*.h)

.PHONY: all flash check emulator clean
.DELETE_ON_ERROR:

all: build/bench-board.hex

build/bench-board.elf: $(CORE) $(wildcard atmega328p/*) Makefile | build
	avr-gcc $(STRICT) -mmcu=atmega328p -DF_CPU=16000000UL -O2 -flto -fshort-enums -Icore $(filter %.c,$^) -o $@
	avr-size $@

build/bench-board.hex: build/bench-board.elf
	avr-objcopy -O ihex -j .text -j .data $< $@

flash: build/bench-board.hex
	avrdude -p atmega328p -c arduino -P $(PORT) -b $(UPLOAD_BAUD) -D -U flash:w:$<:i

# The whole core is compiled, though the frames need only part of it: that keeps it free of AVR headers.
build/check-frames: tests/check_frames.c $(CORE) Makefile | build
	$(CC) $(STRICT) -std=c11 -pedantic -fsyntax-only $(filter core/%.c,$^)
	$(CC) $(STRICT) -O1 -Icore $< core/frame.c core/messages.c -o $@

check: build/check-frames
	$< frames.txt

build/libemulator.so: $(wildcard tests/emulator/*) Makefile | build
	$(CC) $(STRICT) -O2 -shared -fPIC -isystem $(SIMAVR_INCLUDE) $(filter %.c,$^) -lsimavr -o $@

emulator: build/libemulator.so

build:
	mkdir $@

clean:
	rm -rf build
