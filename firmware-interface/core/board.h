/* A bench board without its hardware. A port supplies port.h, and calls these three from one thread, never from an interrupt. */
#ifndef BOARD_H
#define BOARD_H

#include "safety.h"
#include "tachometer.h"

struct board {
    struct identity identity;
    struct safety safety;
    struct tachometer tachometer;
    struct frame_reader reader;
    struct telemetry telemetry;
    uint16_t sequence;
    uint16_t cell_silent_ms[CELL_COUNT];
    uint8_t unreported_ms;
    bool greeted;
};

/* The token should be the one from before a reset, where the port can keep it: an ARM from then cannot arm the board now. */
void board_start(struct board *board, struct identity identity, enum stop_cause cause, uint16_t token);

/* For each byte from the host. */
void board_receive(struct board *board, uint8_t next);

/* Once for each millisecond. */
void board_tick(struct board *board);

#endif
