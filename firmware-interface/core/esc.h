/* One DShot ESC over time: which frame it gets next, and what its replies say. */
#ifndef ESC_H
#define ESC_H

#include "port.h"

/* A DShot300 frame and the samples of its reply take 120 µs, which leaves the ESC 130 µs to begin. It usually takes 30. */
enum { ESC_REPLY_WAIT_US = 250 };

struct esc {
    bool awaits_reply;
    bool stands_still;
    uint8_t silent_ms;
    uint16_t extended_left_ms; /* Until it is no longer taken to send extended telemetry. */
    uint16_t speed_age_us;
    uint16_t since_request_ms;
    uint16_t request_period_ms;
};

/* The next frame. It comes once a millisecond. */
uint16_t esc_next_frame(struct esc *esc, uint16_t throttle);

/* Once a millisecond in every mode, so that the age goes on. The telemetry carries the counts from call to call. */
void esc_report(struct esc *esc, uint8_t arm, uint8_t mode, struct arm_telemetry *telemetry);

static inline void esc_start(struct esc *esc)
{
    *esc = (struct esc){.speed_age_us = UINT16_MAX};
}

#endif
