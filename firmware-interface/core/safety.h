/* When the board arms, which outputs it obeys, and when it stops itself. Nothing else calls port_drive. */
#ifndef SAFETY_H
#define SAFETY_H

#include "port.h"

#define SLOWEST_PERIOD 40000U /* 50 Hz */

struct safety {
    bool armed;
    enum stop_cause stop_cause;
    uint8_t stop_arm;
    uint16_t token;
    struct arming settings;
    struct output outputs[ARMS];
    uint16_t obeyed_sequence;
    uint16_t silent_ms;
    bool driven[ARMS];
    uint8_t over_current;
    uint8_t over_speed[ARMS];
};

/* An arm's latest period, and whether an edge or a reply has renewed it since the last check. */
struct speed {
    uint32_t period;
    bool renewed;
};

/* The ESCs get the stop of these settings until a host names others. Settings out of range give no signal. */
void safety_start(struct safety *safety, enum stop_cause cause, uint16_t token, const struct arm_settings escs[ARMS]);

void safety_configure(struct safety *safety, const uint8_t modes[ARMS]);
void safety_arm(struct safety *safety, const struct arming *asked, uint16_t sequence);
void safety_set_outputs(struct safety *safety, const struct output asked[ARMS], uint16_t sequence);
void safety_disarm(struct safety *safety, enum stop_cause cause);

/* Each millisecond: the e-stop and the timeout. */
void safety_tick(struct safety *safety);

/* Every 5 ms. A speed that was not renewed is not counted again. */
void safety_check_limits(struct safety *safety, uint16_t current, const struct speed speeds[ARMS]);

#endif
