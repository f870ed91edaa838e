/* Checks the core against its version's file of frames: it must read each command, write each answer, and turn the rest down. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "messages.h"

enum { MAX_FIELDS = 48, MAX_BYTES = 128 };

struct example {
    char kind[16];
    char name[MAX_NAME_BYTES + 1];
    long long fields[MAX_FIELDS]; /* The sequence number comes first. */
    uint8_t bytes[MAX_BYTES];
    size_t length;
};

static void parse(char *line, struct example *example)
{
    char *bytes = strchr(line, ':'), *name = strchr(line, '"'), *at = line + strcspn(line, " "), *end;
    sscanf(line, "%15s", example->kind);
    if (name != NULL) {
        sscanf(name, "\"%24[^\"]", example->name);
    }
    for (int i = 0; i < MAX_FIELDS; i++) {
        example->fields[i] = strtoll(at, &at, 10);
    }
    for (at = bytes + 1; example->length < MAX_BYTES; at = end) {
        long byte = strtol(at, &end, 16);
        if (end == at) {
            break;
        }
        example->bytes[example->length++] = (uint8_t)byte;
    }
}

static bool is_kind(const struct example *example, const char *kind)
{
    return strcmp(example->kind, kind) == 0;
}

static struct telemetry telemetry_of(const long long *f)
{
    if (PROTOCOL_VERSION == 1) {
        return (struct telemetry){f[1], f[2], f[3], 0, f[4], f[5], f[6], {f[8], f[9], f[10]}, {f[11], f[12]}, {{.period = f[7]}}};
    }

    struct telemetry telemetry = {f[1], f[2], f[3], f[4], f[5], f[6], f[7], {f[8], f[9], f[10]}, {f[11], f[12]}, {{0}}};
    for (int arm = 0; arm < ARMS; arm++) {
        const long long *a = f + 13 + 7 * arm;
        telemetry.arms[arm] = (struct arm_telemetry){a[0], a[1], a[2], a[3], a[4], a[5], a[6]};
    }
    return telemetry;
}

static bool is_written_so(const struct example *example)
{
    const long long *f = example->fields;
    struct frame_writer writer;
    if (is_kind(example, "identity")) {
        message_write_identity(&writer, f[0], &(struct identity){f[2], example->name}, f[3]);
    } else {
        struct telemetry telemetry = telemetry_of(f);
        message_write_telemetry(&writer, f[0], &telemetry);
    }
    return writer.length == example->length && memcmp(writer.bytes, example->bytes, writer.length) == 0;
}

static bool is_arming(const long long *f, const struct arming *arming)
{
    const struct arm_settings *arms = arming->arms;
    bool same = arming->token == f[1] && arming->timeout_ms == f[2];
    if (PROTOCOL_VERSION == 1) {
        return same && arms->mode == ESC_PWM && arms->esc_period == f[3] && arms->esc_stop == f[4] && arms->servo_period == f[5]
            && arming->current_low == f[6] && arming->current_high == f[7] && arms->min_period == f[8];
    }

    for (int arm = 0; arm < ARMS; arm++) {
        const long long *a = f + 5 + 5 * arm;
        same &= arms[arm].mode == a[0] && arms[arm].esc_period == a[1] && arms[arm].esc_stop == a[2] && arms[arm].servo_period == a[3]
            && arms[arm].min_period == a[4];
    }
    return same && arming->current_low == f[3] && arming->current_high == f[4];
}

static bool is_command(const struct example *example, const struct frame *frame, const union command *command)
{
    const long long *f = example->fields;
    bool same = frame->sequence == f[0];
    switch (frame->type) {
    case MESSAGE_ARM:
        return same && is_kind(example, "arm") && is_arming(f, &command->arming);
    case MESSAGE_OUTPUT:
        for (int arm = 0; arm < ARMS; arm++) {
            same &= command->outputs[arm].esc == f[1 + 2 * arm] && command->outputs[arm].servo == f[2 + 2 * arm];
        }
        return same && is_kind(example, "output");
    case MESSAGE_CONFIGURE:
        for (int arm = 0; arm < ARMS; arm++) {
            same &= command->modes[arm] == f[1 + arm];
        }
        return same && is_kind(example, "configure");
    default:
        return same && is_kind(example, frame->type == MESSAGE_HELLO ? "hello" : "stop");
    }
}

/* One reader takes the whole file, so it must also recover from each damaged frame. */
static bool holds(const struct example *example, struct frame_reader *reader)
{
    struct frame frame;
    union command command;
    enum frame_status status = FRAME_INCOMPLETE;
    for (size_t i = 0; i < example->length; i++) {
        if (status == FRAME_GOOD) {
            return false;
        }
        status = frame_read(reader, example->bytes[i], &frame);
    }

    if (status != FRAME_GOOD) {
        return status == FRAME_DAMAGED && is_kind(example, "damaged");
    }
    if (message_read_command(&frame, &command)) {
        return is_command(example, &frame, &command);
    }
    return is_kind(example, "identity") || is_kind(example, "telemetry") ? is_written_so(example) : is_kind(example, "refused");
}

int main(int count, char **arguments)
{
    FILE *file = count == 2 ? fopen(arguments[1], "r") : NULL;
    if (file == NULL) {
        fputs("Name the file of frames: check-frames frames.txt\n", stderr);
        return 2;
    }

    struct frame_reader reader = {0};
    int passed = 0, failed = 0;
    for (char line[1024]; fgets(line, sizeof line, file) != NULL;) {
        if (line[0] == '#' || strchr(line, ':') == NULL) {
            continue;
        }
        struct example example = {0};
        parse(line, &example);
        if (holds(&example, &reader)) {
            passed++;
        } else {
            failed++;
            printf("wrong: %s", line);
        }
    }
    fclose(file);
    printf("%d frames right, %d wrong\n", passed, failed);
    return failed > 0 || passed == 0;
}
