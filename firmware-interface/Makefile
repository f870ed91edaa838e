# make          builds the image of each board whose compiler is installed
# make pico     builds build/pico-board.uf2, to drag onto a Raspberry Pi Pico (needs gcc-arm-none-eabi)
# make uno      builds build/bench-board.hex for an Uno or a Nano (needs gcc-avr and avr-libc)
# make flash    writes that to the board (needs avrdude): make flash PORT=/dev/ttyACM0
# make check    tests the portable core against frames.txt and frames-v2.txt on this machine (needs gcc)
# make emulator builds what tests/HilBench.Firmware.Tests runs the Uno's image in (needs libsimavr-dev and libelf-dev)

PORT ?= /dev/ttyUSB0
# A Nano with the old bootloader needs 57600.
UPLOAD_BAUD ?= 115200
SIMAVR_INCLUDE ?= /usr/include/simavr

STRICT := -std=gnu11 -Wall -Wextra -Werror
CORE := $(wildcard core/*.c core/*.h)

.PHONY: all uno pico flash check emulator clean
.DELETE_ON_ERROR:

installed = $(shell command -v $(1))
BOARDS := $(if $(call installed,avr-gcc),uno) $(if $(call installed,arm-none-eabi-gcc),pico)

all: $(BOARDS)
	$(if $(strip $(BOARDS)),,$(error No compiler for any board. Install gcc-arm-none-eabi for a Pico, or gcc-avr and avr-libc for an Uno))

uno: build/bench-board.hex

pico: build/pico-board.uf2

build/bench-board.elf: $(CORE) $(wildcard atmega328p/*) Makefile | build
	avr-gcc $(STRICT) -DPROTOCOL_VERSION=1 -mmcu=atmega328p -DF_CPU=16000000UL -O2 -flto -fshort-enums -Icore $(filter %.c,$^) -o $@
	avr-size $@

build/bench-board.hex: build/bench-board.elf
	avr-objcopy -O ihex -j .text -j .data $< $@

flash: build/bench-board.hex
	avrdude -p atmega328p -c arduino -P $(PORT) -b $(UPLOAD_BAUD) -D -U flash:w:$<:i

# Only the start-up code is kept from link-time optimisation, which would drop its memcpy before the compiler comes to call it.
PICO := arm-none-eabi-gcc $(STRICT) -DPROTOCOL_VERSION=2 -mcpu=cortex-m0plus -mthumb -O2 -ffreestanding -Icore

build/pico-board.elf: $(CORE) $(wildcard rp2040/*) Makefile | build
	$(PICO) -fno-tree-loop-distribute-patterns -c rp2040/startup.c -o build/startup.o
	$(PICO) -flto -nostdlib -T rp2040/memory.ld build/startup.o $(filter-out %/startup.c,$(filter %.c %.S,$^)) -lgcc -o $@
	arm-none-eabi-size $@

build/pico-board.uf2: build/pico-board.elf
	arm-none-eabi-objcopy -O binary $< build/pico-board.bin
	sh rp2040/uf2.sh build/pico-board.bin > $@

# The whole core is compiled, though the frames need only part of it: that keeps it free of any board's headers.
build/check-frames-v%: tests/check_frames.c $(CORE) Makefile | build
	$(CC) $(STRICT) -DPROTOCOL_VERSION=$* -std=c11 -pedantic -fsyntax-only $(filter core/%.c,$^)
	$(CC) $(STRICT) -DPROTOCOL_VERSION=$* -O1 -Icore $< core/frame.c core/messages.c -o $@

check: build/check-frames-v1 build/check-frames-v2
	build/check-frames-v1 frames.txt
	build/check-frames-v2 frames-v2.txt

build/libemulator.so: $(wildcard tests/emulator/*) Makefile | build
	$(CC) $(STRICT) -O2 -shared -fPIC -isystem $(SIMAVR_INCLUDE) $(filter %.c,$^) -lsimavr -o $@

emulator: build/libemulator.so

build:
	mkdir $@

clean:
	rm -rf build
