#include "messages.h"

enum { ARM_BYTES = PROTOCOL_VERSION == 1 ? 18 : 52, ARM_SETTINGS_BYTES = 11, OUTPUT_BYTES = 4 };

static void read_arming_of_version_1(const uint8_t *payload, struct arming *arming)
{
    arming->arms[0] = (struct arm_settings){
        .mode = ESC_PWM,
        .esc_period = frame_get16(payload),
        .esc_stop = frame_get16(payload + 2),
        .servo_period = frame_get16(payload + 4),
        .min_period = frame_get32(payload + 10),
    };
    arming->current_low = frame_get16(payload + 6);
    arming->current_high = frame_get16(payload + 8);
}

static void read_arming_of_version_2(const uint8_t *payload, struct arming *arming)
{
    arming->current_low = frame_get16(payload);
    arming->current_high = frame_get16(payload + 2);
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        const uint8_t *fields = payload + 4 + arm * ARM_SETTINGS_BYTES;
        arming->arms[arm] = (struct arm_settings){
            .mode = fields[0],
            .esc_period = frame_get16(fields + 1),
            .esc_stop = frame_get16(fields + 3),
            .servo_period = frame_get16(fields + 5),
            .min_period = frame_get32(fields + 7),
        };
    }
}

bool message_read_command(const struct frame *frame, union command *command)
{
    const uint8_t *payload = frame->payload;
    if (frame->type == MESSAGE_ARM && frame->payload_bytes == ARM_BYTES) {
        command->arming.token = frame_get16(payload);
        command->arming.timeout_ms = frame_get16(payload + 2);
        (PROTOCOL_VERSION == 1 ? read_arming_of_version_1 : read_arming_of_version_2)(payload + 4, &command->arming);
        return true;
    }
    if (frame->type == MESSAGE_OUTPUT && frame->payload_bytes == ARMS * OUTPUT_BYTES) {
        for (uint8_t arm = 0; arm < ARMS; arm++, payload += OUTPUT_BYTES) {
            command->outputs[arm] = (struct output){.esc = frame_get16(payload), .servo = frame_get16(payload + 2)};
        }
        return true;
    }
    if (PROTOCOL_VERSION >= 2 && frame->type == MESSAGE_CONFIGURE && frame->payload_bytes == ARMS) {
        for (uint8_t arm = 0; arm < ARMS; arm++) {
            command->modes[arm] = payload[arm];
        }
        return true;
    }
    return (frame->type == MESSAGE_HELLO || frame->type == MESSAGE_STOP) && frame->payload_bytes == 0;
}

void message_write_identity(struct frame_writer *writer, uint16_t sequence, const struct identity *identity, uint16_t period_us)
{
    frame_begin(writer, MESSAGE_IDENTITY, sequence);
    frame_put8(writer, PROTOCOL_VERSION);
    frame_put16(writer, identity->capabilities);
    frame_put16(writer, period_us);
    for (uint8_t i = 0; i < MAX_NAME_BYTES && identity->name[i] != '\0'; i++) {
        frame_put8(writer, (uint8_t)identity->name[i]);
    }
    frame_finish(writer);
}

static void put_arm(struct frame_writer *writer, const struct arm_telemetry *arm)
{
    frame_put32(writer, arm->period);
    frame_put16(writer, arm->age_us);
    frame_put8(writer, arm->good);
    frame_put8(writer, arm->bad);
    frame_put8(writer, arm->missing);
    frame_put8(writer, arm->coarse_type);
    frame_put8(writer, arm->coarse_value);
}

void message_write_telemetry(struct frame_writer *writer, uint16_t sequence, const struct telemetry *telemetry)
{
    frame_begin(writer, MESSAGE_TELEMETRY, sequence);
    frame_put32(writer, telemetry->time_us);
    frame_put8(writer, telemetry->flags);
    frame_put8(writer, telemetry->stop_cause);
    if (PROTOCOL_VERSION >= 2) {
        frame_put8(writer, telemetry->stop_arm);
    }
    frame_put16(writer, telemetry->token);
    frame_put16(writer, telemetry->acknowledged);
    frame_put16(writer, telemetry->bad_frames);
    if (PROTOCOL_VERSION == 1) {
        frame_put32(writer, telemetry->arms[0].period == PERIOD_STILL ? 0 : telemetry->arms[0].period);
    }
    for (uint8_t i = 0; i < ANALOG_COUNT; i++) {
        frame_put16(writer, telemetry->analog[i]);
    }
    for (uint8_t i = 0; i < CELL_COUNT; i++) {
        frame_put32(writer, (uint32_t)telemetry->cells[i]);
    }
    for (uint8_t arm = 0; PROTOCOL_VERSION >= 2 && arm < ARMS; arm++) {
        put_arm(writer, &telemetry->arms[arm]);
    }
    frame_finish(writer);
}
