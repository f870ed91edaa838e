/*
 * An Uno under simavr, with what is wired to its pins. The tests load this as a library, and Chip.cs mirrors it.
 * Time is counted in CPU cycles, and passes only inside emulator_run.
 */
#ifndef EMULATOR_H
#define EMULATOR_H

#include <stdbool.h>
#include <stdint.h>

#include <avr_uart.h>
#include <sim_avr.h>

/* Where registers lie in the ATmega328P's data space. */
enum { PINB = 0x23, DDRB, PORTB, PIND = 0x29, DDRD, PORTD, MCUSR = 0x54, TCCR1A = 0x80, UCSR0A = 0xC0, UCSR0B, UCSR0C, UBRR0L = 0xC4, UBRR0H };

enum { QUEUE_BYTES = 4096, MAX_EDGES = 256 };

enum output { OUTPUT_ESC, OUTPUT_SERVO, OUTPUT_RELAY, OUTPUT_COUNT };

enum cell_state { CELL_WORKING, CELL_UNPLUGGED, CELL_STUCK_LOW };

struct edge {
    uint64_t cycle;
    int32_t output;
    int32_t level;
};

struct inputs {
    double tachometer_period; /* 0 at standstill. */
    int32_t adc_codes[3];
    int32_t cell_states[2];
    int32_t estop_open;
};

struct counters {
    uint64_t cycle;
    uint64_t asleep_cycles;
    uint64_t last_byte_cycle; /* When the latest byte from the host had arrived whole. */
    uint64_t longest_cell_clock;
    int32_t overruns;
    int32_t stray_cell_clocks;
    int32_t resets;
    int32_t flash_bytes;
};

struct queue {
    uint32_t written;
    uint32_t read;
    uint8_t bytes[QUEUE_BYTES];
};

struct line {
    avr_uart_t *uart;
    struct queue to_board;
    struct queue in_receiver;
    struct queue to_host;
    bool byte_shown;
    bool byte_lost;
};

struct cell {
    struct emulator *emulator;
    int data_pin;
    int32_t counts;
    int pulses_left;
    bool data;
    uint64_t clock_rose_at;
};

struct emulator {
    avr_t *avr;
    struct counters counters;
    struct inputs inputs;
    struct line line;
    struct cell cells[2];
    struct edge edges[MAX_EDGES];
    int edge_count;
    bool levels[OUTPUT_COUNT];
    bool tachometer_level;
    double tachometer_flips_at;
    uint64_t held_until;
    bool has_bootloader;
};

struct emulator *emulator_open(const char *hex_path, int has_bootloader);
void emulator_close(struct emulator *emulator);

/* Pulls the reset pin. The image starts after the bootloader's delay. */
void emulator_reset(struct emulator *emulator, uint64_t bootloader_cycles);

/* It may overshoot by one sleep. Returns 0 if the CPU has crashed. */
int emulator_run(struct emulator *emulator, uint64_t until_cycle, struct counters *counters);

/* Sends the main loop into an endless one, in flash that the image does not use. */
void emulator_hang(struct emulator *emulator, int interrupts_on);

/* Variables and the deepest stack so far. */
int emulator_ram_used(const struct emulator *emulator);

void emulator_set_inputs(struct emulator *emulator, const struct inputs *inputs);
void emulator_finish_conversion(struct emulator *emulator, int cell, int32_t counts);

/* Takes the edges of the outputs since the last call, at most MAX_EDGES. */
int emulator_take_edges(struct emulator *emulator, struct edge *edges);

void emulator_send(struct emulator *emulator, const uint8_t *bytes, int count);
int emulator_receive(struct emulator *emulator, uint8_t *bytes, int capacity);

void pins_connect(struct emulator *emulator);
void pins_restart(struct emulator *emulator);
void line_connect(struct emulator *emulator);
void line_restart(struct emulator *emulator);

#endif
