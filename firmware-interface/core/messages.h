/* The messages of protocol.md. */
#ifndef MESSAGES_H
#define MESSAGES_H

#include <stdbool.h>

#include "frame.h"

enum { MAX_NAME_BYTES = 24, MAX_DSHOT_THROTTLE = 2000 };

/* Two values of a period that are no time. */
#define PERIOD_NONE 0UL
#define PERIOD_STILL 0xFFFFFFFFUL

enum message_type {
    MESSAGE_HELLO = 0x01,
    MESSAGE_ARM = PROTOCOL_VERSION == 1 ? 0x02 : 0x12,
    MESSAGE_STOP = 0x03,
    MESSAGE_OUTPUT = PROTOCOL_VERSION == 1 ? 0x04 : 0x14,
    MESSAGE_CONFIGURE = 0x15,
    MESSAGE_IDENTITY = 0x81,
    MESSAGE_TELEMETRY = PROTOCOL_VERSION == 1 ? 0x82 : 0x92,
};

enum capability {
    HAS_ESC = 1 << 0,
    HAS_SERVO = 1 << 1,
    HAS_TACHOMETER = 1 << 2,
    HAS_VOLTAGE = 1 << 3,
    HAS_CURRENT = 1 << 4,
    HAS_ANGLE = 1 << 5,
    HAS_THRUST = 1 << 6,
    HAS_TORQUE = 1 << 7,
    HAS_ESTOP = 1 << 8,
    HAS_RELAY = 1 << 9,
    HAS_DSHOT = 1 << 10,
};

/* The last two are the thrust cell's; the torque cell's lie one bit higher. */
enum flag { FLAG_ARMED = 1 << 0, FLAG_ESTOP_OPEN = 1 << 1, FLAG_NEW_SAMPLE = 1 << 2, FLAG_CELL_DEAD = 1 << 4 };

enum stop_cause { STOP_POWER_ON, STOP_COMMANDED, STOP_TIMEOUT, STOP_ESTOP, STOP_CURRENT, STOP_SPEED, STOP_WATCHDOG };

enum analog { ANALOG_VOLTAGE, ANALOG_CURRENT, ANALOG_ANGLE, ANALOG_COUNT };

enum cell { CELL_THRUST, CELL_TORQUE, CELL_COUNT };

/* Version 1 has PWM alone. */
enum esc_mode { ESC_NONE, ESC_PWM, ESC_DSHOT300, ESC_DSHOT600 };

static inline bool is_dshot(uint8_t mode)
{
    return PROTOCOL_VERSION >= 2 && (mode == ESC_DSHOT300 || mode == ESC_DSHOT600);
}

struct arm_settings {
    uint8_t mode;
    uint16_t esc_period;
    uint16_t esc_stop;
    uint16_t servo_period;
    uint32_t min_period;
};

/* The fields of ARM. */
struct arming {
    uint16_t token;
    uint16_t timeout_ms;
    uint16_t current_low;
    uint16_t current_high;
    struct arm_settings arms[ARMS];
};

struct output {
    uint16_t esc;
    uint16_t servo;
};

/* The frame's type says which. HELLO and STOP have no fields. */
union command {
    struct arming arming;
    struct output outputs[ARMS];
    uint8_t modes[ARMS];
};

struct identity {
    uint16_t capabilities;
    const char *name;
};

/* Version 1 sends the period alone. */
struct arm_telemetry {
    uint32_t period;
    uint16_t age_us;
    uint8_t good;
    uint8_t bad;
    uint8_t missing;
    uint8_t coarse_type;
    uint8_t coarse_value;
};

struct telemetry {
    uint32_t time_us;
    uint8_t flags;
    uint8_t stop_cause;
    uint8_t stop_arm;
    uint16_t token;
    uint16_t acknowledged;
    uint16_t bad_frames;
    uint16_t analog[ANALOG_COUNT];
    int32_t cells[CELL_COUNT];
    struct arm_telemetry arms[ARMS];
};

/* False for an unknown type, or a payload of the wrong length. */
bool message_read_command(const struct frame *frame, union command *command);

void message_write_identity(struct frame_writer *writer, uint16_t sequence, const struct identity *identity, uint16_t period_us);
void message_write_telemetry(struct frame_writer *writer, uint16_t sequence, const struct telemetry *telemetry);

#endif
