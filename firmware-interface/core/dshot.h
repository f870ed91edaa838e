/* Bidirectional DShot on the wire: the 16 bits that go to an ESC, and the 21 that come back at 5/4 of the rate. */
#ifndef DSHOT_H
#define DSHOT_H

#include <stdint.h>

/* A port samples a reply 16 times in every 3 of its bits, so the words hold 24 bits. */
enum { DSHOT_SAMPLE_WORDS = 4, DSHOT_SAMPLES_IN_3_BITS = 16 };

/* The line's levels from one sample after its fall, the earliest in the top bit. There are no words if it never fell. */
struct dshot_samples {
    uint8_t count;
    uint32_t words[DSHOT_SAMPLE_WORDS];
};

struct dshot_reply {
    enum { DSHOT_MISSING, DSHOT_BAD, DSHOT_STILL, DSHOT_PERIOD, DSHOT_EXTENDED } kind;
    uint16_t period_us;
    uint8_t extended_type;
    uint8_t extended_value;
};

/* 0 stops, and 1 to 2000 is the throttle. Anything more stops too, so no argument gives a special command. */
uint16_t dshot_throttle_frame(uint16_t throttle);

/* The one special command that this firmware knows. */
uint16_t dshot_extended_telemetry_frame(void);

struct dshot_reply dshot_read_reply(const struct dshot_samples *samples);

#endif
