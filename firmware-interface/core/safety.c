#include "safety.h"

enum {
    MIN_PULSE = 800,
    MAX_PULSE = 5200,
    MIN_ESC_GAP = 40,
    MIN_ESC_PERIOD = 4080,
    MIN_SERVO_PERIOD = 6000,
    MIN_TIMEOUT_MS = 20,
    MAX_TIMEOUT_MS = 1000,
    READINGS_TO_TRIP = 3,
};

static bool within(uint16_t value, uint16_t low, uint16_t high)
{
    return value >= low && value <= high;
}

static bool is_esc_output(uint16_t value, const struct arm_settings *arm)
{
    if (arm->mode == ESC_PWM) {
        return within(value, MIN_PULSE, MAX_PULSE) && (uint16_t)(value + MIN_ESC_GAP) <= arm->esc_period;
    }
    return value <= (is_dshot(arm->mode) ? MAX_DSHOT_THROTTLE : 0);
}

static bool is_servo_output(uint16_t width)
{
    return width == 0 || within(width, MIN_PULSE, MAX_PULSE);
}

static bool are_esc_settings(const struct arm_settings *arm)
{
    if (arm->mode == ESC_PWM) {
        return within(arm->esc_period, MIN_ESC_PERIOD, SLOWEST_PERIOD) && is_esc_output(arm->esc_stop, arm);
    }
    return (arm->mode == ESC_NONE || is_dshot(arm->mode)) && arm->esc_period == 0 && arm->esc_stop == 0;
}

static void drive(const struct safety *safety)
{
    port_drive(&(struct drive){safety->armed, safety->settings.arms, safety->outputs});
}

static void drive_stopped(struct safety *safety)
{
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        safety->outputs[arm].esc = safety->settings.arms[arm].esc_stop;
    }
    drive(safety);
}

void safety_start(struct safety *safety, enum stop_cause cause, uint16_t token, const struct arm_settings escs[ARMS])
{
    *safety = (struct safety){.stop_cause = cause, .token = token};
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        if (are_esc_settings(&escs[arm])) {
            safety->settings.arms[arm] = escs[arm];
        }
        safety->settings.arms[arm].servo_period = SLOWEST_PERIOD;
    }
    drive_stopped(safety);
}

void safety_configure(struct safety *safety, const uint8_t modes[ARMS])
{
    bool in_range = true;
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        in_range &= are_esc_settings(&(struct arm_settings){.mode = modes[arm]});
    }
    if (safety->armed || !in_range) {
        return;
    }

    for (uint8_t arm = 0; arm < ARMS; arm++) {
        struct arm_settings *settings = &safety->settings.arms[arm];
        bool keeps_stop_pulses = settings->mode == ESC_PWM && modes[arm] == ESC_NONE;
        if (!keeps_stop_pulses) {
            *settings = (struct arm_settings){.mode = modes[arm], .servo_period = settings->servo_period};
        }
    }
    drive_stopped(safety);
}

void safety_arm(struct safety *safety, const struct arming *asked, uint16_t sequence)
{
    bool in_range = within(asked->timeout_ms, MIN_TIMEOUT_MS, MAX_TIMEOUT_MS);
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        in_range &= are_esc_settings(&asked->arms[arm]) && within(asked->arms[arm].servo_period, MIN_SERVO_PERIOD, SLOWEST_PERIOD);
    }
    if (safety->armed || asked->token != safety->token || !in_range || port_estop_open()) {
        return;
    }

    safety->armed = true;
    safety->token++;
    safety->settings = *asked;
    safety->obeyed_sequence = sequence;
    safety->silent_ms = safety->over_current = 0;
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        safety->driven[arm] = false;
        safety->over_speed[arm] = 0;
    }
    drive_stopped(safety);
}

void safety_set_outputs(struct safety *safety, const struct output asked[ARMS], uint16_t sequence)
{
    bool in_range = true;
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        in_range &= is_esc_output(asked[arm].esc, &safety->settings.arms[arm]) && is_servo_output(asked[arm].servo);
    }
    bool is_new = within((uint16_t)(sequence - safety->obeyed_sequence), 1, INT16_MAX);
    if (!safety->armed || !in_range || !is_new) {
        return;
    }

    for (uint8_t arm = 0; arm < ARMS; arm++) {
        safety->outputs[arm] = asked[arm];
        safety->driven[arm] |= asked[arm].esc != safety->settings.arms[arm].esc_stop;
    }
    safety->obeyed_sequence = sequence;
    safety->silent_ms = 0;
    drive(safety);
}

void safety_disarm(struct safety *safety, enum stop_cause cause)
{
    if (safety->armed) {
        safety->armed = false;
        safety->stop_cause = cause;
        safety->stop_arm = 0;
        drive_stopped(safety);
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

void safety_check_limits(struct safety *safety, uint16_t current, const struct speed speeds[ARMS])
{
    if (!safety->armed) {
        return;
    }

    const struct arming *limits = &safety->settings;
    safety->over_current = within(current, limits->current_low, limits->current_high) ? 0 : safety->over_current + 1;
    if (safety->over_current >= READINGS_TO_TRIP) {
        safety_disarm(safety, STOP_CURRENT);
    }

    for (uint8_t arm = 0; arm < ARMS && safety->armed; arm++) {
        /* A phase tachometer hears the ESC's start-up tune, which may be pitched above a large propeller's speed limit. */
        bool too_fast = safety->driven[arm] && speeds[arm].period < limits->arms[arm].min_period;
        safety->over_speed[arm] = too_fast ? safety->over_speed[arm] + speeds[arm].renewed : 0;
        if (safety->over_speed[arm] >= READINGS_TO_TRIP) {
            safety_disarm(safety, STOP_SPEED);
            safety->stop_arm = arm;
        }
    }
}
