#include "messages.h"

enum { ARM_BYTES = 18, OUTPUT_BYTES = 4 };

bool message_read_command(const struct frame *frame, union command *command)
{
    const uint8_t *payload = frame->payload;
    if (frame->type == MESSAGE_ARM && frame->payload_bytes == ARM_BYTES) {
        command->arm = (struct arm){
            .token = frame_get16(payload),
            .timeout_ms = frame_get16(payload + 2),
            .esc_period = frame_get16(payload + 4),
            .esc_stop = frame_get16(payload + 6),
            .servo_period = frame_get16(payload + 8),
            .current_low = frame_get16(payload + 10),
            .current_high = frame_get16(payload + 12),
            .min_tach_period = frame_get16(payload + 14) | (uint32_t)frame_get16(payload + 16) << 16,
        };
        return true;
    }
    if (frame->type == MESSAGE_OUTPUT && frame->payload_bytes == OUTPUT_BYTES) {
        command->output = (struct output){.esc = frame_get16(payload), .servo = frame_get16(payload + 2)};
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

void message_write_telemetry(struct frame_writer *writer, uint16_t sequence, const struct telemetry *telemetry)
{
    frame_begin(writer, MESSAGE_TELEMETRY, sequence);
    frame_put32(writer, telemetry->time_us);
    frame_put8(writer, telemetry->flags);
    frame_put8(writer, telemetry->stop_cause);
    frame_put16(writer, telemetry->token);
    frame_put16(writer, telemetry->acknowledged);
    frame_put16(writer, telemetry->bad_frames);
    frame_put32(writer, telemetry->tach_period);
    for (uint8_t i = 0; i < ANALOG_COUNT; i++) {
        frame_put16(writer, telemetry->analog[i]);
    }
    for (uint8_t i = 0; i < CELL_COUNT; i++) {
        frame_put32(writer, (uint32_t)telemetry->cells[i]);
    }
    frame_finish(writer);
}
