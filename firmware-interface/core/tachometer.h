/* Turns the times of edges into the period of protocol.md. */
#ifndef TACHOMETER_H
#define TACHOMETER_H

#include "port.h"

/* It starts zeroed. Times are in ticks. */
struct tachometer {
    uint32_t now;
    uint32_t first_edge;
    uint32_t last_edge;
    uint32_t period;
    uint16_t new_periods; /* Between first_edge and last_edge. */
    bool turning;
};

/* It extends the counter to 32 bits, so it must be called before that wraps: at least every 32 ms. */
void tachometer_add(struct tachometer *tachometer, struct edges edges);

/* In ticks, or PERIOD_STILL. */
uint32_t tachometer_take_period(struct tachometer *tachometer);

#endif
