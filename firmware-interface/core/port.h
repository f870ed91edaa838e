/* All that the core needs from a board. None of these may wait. Times are in ticks of 0.5 µs. */
#ifndef PORT_H
#define PORT_H

#include "dshot.h"
#include "messages.h"

/* Each array has an entry for every arm. */
struct drive {
    bool relay_closed;
    const struct arm_settings *settings;
    const struct output *outputs; /* A servo width of 0 means no pulses. */
};

/* A tachometer's edges since the last call, timed by a free-running 16-bit counter. */
struct edges {
    uint8_t count;
    uint16_t last_at;
    uint16_t now;
};

/* Queues the whole frame on each link, or none of it. */
void port_send(const uint8_t *bytes, uint8_t count);

/* Every pulse must have the old width or the new one, never another. */
void port_drive(const struct drive *drive);

bool port_estop_open(void);

struct edges port_take_edges(uint8_t arm);

/* The mean since the last call, where 65,536 is the ADC's reference. */
uint16_t port_take_analog(enum analog input);

/* False, with the counts untouched, if the cell has no new sample. */
bool port_read_cell(enum cell cell, int32_t *counts);

/* Version 2 only: sends the frame once, and then listens. */
void port_send_dshot(uint8_t arm, uint16_t frame);

/* Version 2 only: what it heard. */
void port_take_samples(uint8_t arm, struct dshot_samples *samples);

#endif
