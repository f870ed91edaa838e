/* When the board arms, which outputs it obeys, and when it stops itself. Nothing else calls port_drive. */
#ifndef SAFETY_H
#define SAFETY_H

#include "port.h"

struct safety {
    bool armed;
    enum stop_cause stop_cause;
    uint16_t token;
    struct arm settings;
    struct output widths;
    uint16_t obeyed_sequence;
    uint16_t silent_ms;
    bool driven;
    uint8_t over_current;
    uint8_t over_speed;
};

void safety_start(struct safety *safety, enum stop_cause cause, uint16_t token);
void safety_arm(struct safety *safety, const struct arm *asked, uint16_t sequence);
void safety_set_output(struct safety *safety, struct output asked, uint16_t sequence);
void safety_disarm(struct safety *safety, enum stop_cause cause);

/* Each millisecond: the e-stop and the timeout. */
void safety_tick(struct safety *safety);

/* Each telemetry period. A tach_period that no new edge has renewed is not counted again. */
void safety_check_limits(struct safety *safety, uint16_t current, uint32_t tach_period, bool new_edges);

#endif
