#include "safety.h"

#define SLOWEST_PERIOD 40000U /* 50 Hz */

enum {
    MIN_PULSE = 800,
    MAX_PULSE = 5200,
    MIN_ESC_GAP = 40,
    MIN_ESC_PERIOD = 4080,
    MIN_SERVO_PERIOD = 6000,
    BOOT_ESC_STOP = 2000,
    MIN_TIMEOUT_MS = 20,
    MAX_TIMEOUT_MS = 1000,
    READINGS_TO_TRIP = 3,
};

static bool within(uint16_t value, uint16_t low, uint16_t high)
{
    return value >= low && value <= high;
}

static bool is_esc_pulse(uint16_t width, uint16_t period)
{
    return within(width, MIN_PULSE, MAX_PULSE) && (uint16_t)(width + MIN_ESC_GAP) <= period;
}

static void drive(const struct safety *safety)
{
    port_drive(&(struct drive){safety->armed, safety->settings.esc_period, safety->settings.servo_period, safety->widths});
}

void safety_start(struct safety *safety, enum stop_cause cause, uint16_t token)
{
    *safety = (struct safety){
        .stop_cause = cause,
        .token = token,
        .settings = {.esc_period = SLOWEST_PERIOD, .esc_stop = BOOT_ESC_STOP, .servo_period = SLOWEST_PERIOD},
        .widths = {.esc = BOOT_ESC_STOP},
    };
    drive(safety);
}

void safety_arm(struct safety *safety, const struct arm *asked, uint16_t sequence)
{
    bool in_range = within(asked->timeout_ms, MIN_TIMEOUT_MS, MAX_TIMEOUT_MS)
        && within(asked->esc_period, MIN_ESC_PERIOD, SLOWEST_PERIOD)
        && within(asked->servo_period, MIN_SERVO_PERIOD, SLOWEST_PERIOD)
        && is_esc_pulse(asked->esc_stop, asked->esc_period);
    if (safety->armed || asked->token != safety->token || !in_range || port_estop_open()) {
        return;
    }

    safety->armed = true;
    safety->driven = false;
    safety->token++;
    safety->settings = *asked;
    safety->widths.esc = asked->esc_stop;
    safety->obeyed_sequence = sequence;
    safety->silent_ms = safety->over_current = safety->over_speed = 0;
    drive(safety);
}

void safety_set_output(struct safety *safety, struct output asked, uint16_t sequence)
{
    bool in_range = is_esc_pulse(asked.esc, safety->settings.esc_period) && (asked.servo == 0 || within(asked.servo, MIN_PULSE, MAX_PULSE));
    if (safety->armed && in_range && within((uint16_t)(sequence - safety->obeyed_sequence), 1, INT16_MAX)) {
        safety->widths = asked;
        safety->driven |= asked.esc != safety->settings.esc_stop;
        safety->obeyed_sequence = sequence;
        safety->silent_ms = 0;
        drive(safety);
    }
}

void safety_disarm(struct safety *safety, enum stop_cause cause)
{
    if (safety->armed) {
        safety->armed = false;
        safety->stop_cause = cause;
        safety->widths.esc = safety->settings.esc_stop;
        drive(safety);
    }
}

void safety_tick(struct safety *safety)
{
    if (port_estop_open()) {
        safety_disarm(safety, STOP_ESTOP);
    }

    /* One tick early, so that the time spent on reading the last command and on stopping cannot make it late. */
    if (safety->armed && ++safety->silent_ms >= safety->settings.timeout_ms - 1) {
        safety_disarm(safety, STOP_TIMEOUT);
    }
}

void safety_check_limits(struct safety *safety, uint16_t current, uint32_t tach_period, bool new_edges)
{
    if (!safety->armed) {
        return;
    }

    const struct arm *limits = &safety->settings;
    safety->over_current = within(current, limits->current_low, limits->current_high) ? 0 : safety->over_current + 1;

    /* A phase tachometer hears the ESC's start-up tune, which may be pitched above a large propeller's speed limit. */
    bool too_fast = safety->driven && tach_period != 0 && tach_period < limits->min_tach_period;
    safety->over_speed = too_fast ? safety->over_speed + new_edges : 0;
    if (safety->over_current >= READINGS_TO_TRIP) {
        safety_disarm(safety, STOP_CURRENT);
    } else if (safety->over_speed >= READINGS_TO_TRIP) {
        safety_disarm(safety, STOP_SPEED);
    }
}
