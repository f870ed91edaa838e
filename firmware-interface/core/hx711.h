/* Reads an HX711 whose data line has fallen, for a port's port_read_cell. */
#ifndef HX711_H
#define HX711_H

#include "messages.h"

/* clock_bit gives the cell one pulse, and returns its data line. */
static inline bool hx711_read(enum cell cell, bool (*clock_bit)(enum cell), int32_t *counts)
{
    /* The first of the 24 bits is the sign. */
    int32_t value = clock_bit(cell) ? -1 : 0;
    for (uint8_t bit = 1; bit < 24; bit++) {
        value = value * 2 + clock_bit(cell);
    }

    /* The 25th pulse picks channel A at gain 128, and a living chip answers it by raising its data line. */
    if (!clock_bit(cell)) {
        return false;
    }
    *counts = value;
    return true;
}

#endif
