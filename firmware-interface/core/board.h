/* A bench board without its hardware. A port supplies port.h, and calls these four from one thread, never from an interrupt. */
#ifndef BOARD_H
#define BOARD_H

#include "esc.h"
#include "safety.h"
#include "tachometer.h"

struct board {
    struct identity identity;
    struct safety safety;
    struct tachometer tachometers[ARMS];
    struct esc escs[ARMS];
    struct speed speeds[ARMS];
    struct frame_reader readers[LINKS];
    struct telemetry telemetry;
    uint32_t current_sum;
    uint16_t sequence;
    uint16_t cell_silent_ms[CELL_COUNT];
    uint8_t unreported_ms;
    uint8_t unchecked_reports;
    uint8_t arming_link;
    bool greeted;
};

/*
 * The token should be the one from before a reset, where the port can keep it: an ARM from then cannot arm the board now.
 * The ESCs get the stop of these settings until a host names others.
 */
void board_start(struct board *board, struct identity identity, enum stop_cause cause, uint16_t token, const struct arm_settings escs[ARMS]);

/* For each byte from a host. Links count from 0. */
void board_receive(struct board *board, uint8_t link, uint8_t next);

/* Once for each millisecond: watches the e-stop and the timeout, and sends the DShot frames. */
void board_tick(struct board *board);

/* After each tick, and ESC_REPLY_WAIT_US after it where there is DShot: reads the sensors, and sends the telemetry that is due. */
void board_report(struct board *board);

#endif
