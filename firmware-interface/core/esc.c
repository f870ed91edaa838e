#include "esc.h"

enum {
    /* An ESC obeys a command after six in a row, and only once it has armed itself on a stream of stops. */
    REQUEST_FRAMES = 10,

    /* The pause between requests doubles, so that they cannot keep an ESC from arming. */
    FIRST_REQUEST_PERIOD_MS = 250,
    LAST_REQUEST_PERIOD_MS = 2000,

    /* After this silence an ESC may have restarted, and forgotten the request. AM32 is also silent for the tune that ends its arming. */
    RESTART_MS = 100,

    /* One extended reply may be a damaged speed, so it does not end the asking for good. Bluejay, the slowest, sends one every 128 ms. */
    EXTENDED_LAPSE_MS = 500,

    /* From the end of a reply to the report: the wait, less the frame, 30 µs and the reply. */
    DSHOT300_REPLY_AGE_US = ESC_REPLY_WAIT_US - 53 - 30 - 56,
    DSHOT600_REPLY_AGE_US = ESC_REPLY_WAIT_US - 27 - 30 - 28,
};

static bool request_is_due(struct esc *esc)
{
    if (esc->since_request_ms >= esc->request_period_ms) {
        esc->since_request_ms = 0;
        if (esc->request_period_ms < LAST_REQUEST_PERIOD_MS) {
            esc->request_period_ms = esc->request_period_ms == 0 ? FIRST_REQUEST_PERIOD_MS : 2 * esc->request_period_ms;
        }
    }
    return esc->since_request_ms++ < REQUEST_FRAMES;
}

uint16_t esc_next_frame(struct esc *esc, uint16_t throttle)
{
    esc->awaits_reply = true;
    bool may_request = throttle == 0 && esc->stands_still && esc->extended_left_ms == 0;
    if (!may_request) {
        esc->request_period_ms = 0;
        return dshot_throttle_frame(throttle);
    }
    return request_is_due(esc) ? dshot_extended_telemetry_frame() : dshot_throttle_frame(0);
}

static void take_reply(struct esc *esc, struct dshot_reply reply, uint8_t mode, struct arm_telemetry *telemetry)
{
    if (reply.kind == DSHOT_MISSING) {
        telemetry->missing++;
        return;
    }
    if (reply.kind == DSHOT_BAD) {
        telemetry->bad++;
        return;
    }

    telemetry->good++;
    esc->silent_ms = 0;
    if (reply.kind == DSHOT_EXTENDED) {
        esc->extended_left_ms = EXTENDED_LAPSE_MS;
        telemetry->coarse_type = reply.extended_type;
        telemetry->coarse_value = reply.extended_value;
    } else {
        /* Bluejay turns extended telemetry off whenever its motor stops. */
        bool has_just_stopped = reply.kind == DSHOT_STILL && !esc->stands_still;
        if (has_just_stopped) {
            esc->extended_left_ms = 0;
        }
        esc->stands_still = reply.kind == DSHOT_STILL;
        esc->speed_age_us = mode == ESC_DSHOT300 ? DSHOT300_REPLY_AGE_US : DSHOT600_REPLY_AGE_US;
        telemetry->period = esc->stands_still ? PERIOD_STILL : 2UL * reply.period_us;
    }
}

static void age_by_a_millisecond(struct esc *esc)
{
    esc->speed_age_us = esc->speed_age_us < UINT16_MAX - 1000 ? esc->speed_age_us + 1000 : UINT16_MAX;
    if (esc->extended_left_ms > 0) {
        esc->extended_left_ms--;
    }
    if (esc->silent_ms < RESTART_MS) {
        esc->silent_ms++;
    } else {
        esc->stands_still = false;
    }
}

void esc_report(struct esc *esc, uint8_t arm, uint8_t mode, struct arm_telemetry *telemetry)
{
    age_by_a_millisecond(esc);
    telemetry->period = PERIOD_NONE;
    telemetry->coarse_type = telemetry->coarse_value = 0;
    if (esc->awaits_reply) {
        struct dshot_samples samples;
        port_take_samples(arm, &samples);
        take_reply(esc, dshot_read_reply(&samples), mode, telemetry);
        esc->awaits_reply = false;
    }
    telemetry->age_us = esc->speed_age_us;
}
