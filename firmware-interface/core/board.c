#include "board.h"

enum { CELL_DEAD_MS = 500, LIMIT_PERIOD_MS = 5, REPORTS_PER_CHECK = LIMIT_PERIOD_MS / TELEMETRY_PERIOD_MS };

void board_start(struct board *board, struct identity identity, enum stop_cause cause, uint16_t token, const struct arm_settings escs[ARMS])
{
    *board = (struct board){.identity = identity};
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        esc_start(&board->escs[arm]);
    }
    safety_start(&board->safety, cause, token, escs);
}

void board_receive(struct board *board, uint8_t link, uint8_t next)
{
    struct frame frame;
    union command command;
    enum frame_status status = frame_read(&board->readers[link], next, &frame);
    if (status == FRAME_INCOMPLETE) {
        return;
    }
    if (status == FRAME_DAMAGED || !message_read_command(&frame, &command)) {
        board->telemetry.bad_frames++;
        return;
    }

    board->telemetry.acknowledged = frame.sequence;
    switch (frame.type) {
    case MESSAGE_HELLO:
        board->greeted = true;
        break;
    case MESSAGE_CONFIGURE:
        safety_configure(&board->safety, command.modes);
        break;
    case MESSAGE_ARM:
        if (!board->safety.armed) {
            board->arming_link = link;
            safety_arm(&board->safety, &command.arming, frame.sequence);
        }
        break;
    case MESSAGE_OUTPUT:
        if (link == board->arming_link) {
            safety_set_outputs(&board->safety, command.outputs, frame.sequence);
        }
        break;
    case MESSAGE_STOP:
        safety_disarm(&board->safety, STOP_COMMANDED);
        break;
    }
}

void board_tick(struct board *board)
{
    struct safety *safety = &board->safety;
    safety_tick(safety);
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        if (is_dshot(safety->settings.arms[arm].mode)) {
            port_send_dshot(arm, esc_next_frame(&board->escs[arm], safety->outputs[arm].esc));
        }
    }
}

static void poll_cell(struct board *board, enum cell cell)
{
    uint16_t *silent_ms = &board->cell_silent_ms[cell];
    if (port_read_cell(cell, &board->telemetry.cells[cell])) {
        *silent_ms = 0;
        board->telemetry.flags &= (uint8_t)~(FLAG_CELL_DEAD << cell);
        board->telemetry.flags |= (uint8_t)(FLAG_NEW_SAMPLE << cell);
    } else if (*silent_ms < CELL_DEAD_MS) {
        ++*silent_ms;
    } else {
        board->telemetry.flags |= (uint8_t)(FLAG_CELL_DEAD << cell);
    }
}

static void take_speed(struct board *board, uint8_t arm)
{
    struct arm_telemetry *telemetry = &board->telemetry.arms[arm];
    struct speed *speed = &board->speeds[arm];
    uint8_t mode = board->safety.settings.arms[arm].mode;
    if (PROTOCOL_VERSION >= 2) {
        esc_report(&board->escs[arm], arm, mode, telemetry);
        speed->renewed |= telemetry->period != PERIOD_NONE;
    }
    if (mode == ESC_PWM) {
        speed->renewed |= board->tachometers[arm].new_periods > 0;
        telemetry->period = tachometer_take_period(&board->tachometers[arm]);
        telemetry->age_us = 0;
    }
    if (telemetry->period != PERIOD_NONE) {
        speed->period = telemetry->period;
    }
}

static void check_limits(struct board *board)
{
    board->current_sum += board->telemetry.analog[ANALOG_CURRENT];
    if (++board->unchecked_reports < REPORTS_PER_CHECK) {
        return;
    }

    safety_check_limits(&board->safety, (uint16_t)(board->current_sum / REPORTS_PER_CHECK), board->speeds);
    board->current_sum = board->unchecked_reports = 0;
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        board->speeds[arm].renewed = false;
    }
}

static void send_telemetry(struct board *board)
{
    struct telemetry *telemetry = &board->telemetry;
    telemetry->flags |= (board->safety.armed ? FLAG_ARMED : 0) | (port_estop_open() ? FLAG_ESTOP_OPEN : 0);
    telemetry->stop_cause = board->safety.stop_cause;
    telemetry->stop_arm = board->safety.stop_arm;
    telemetry->token = board->safety.token;

    struct frame_writer writer;
    if (board->greeted) {
        board->greeted = false;
        message_write_identity(&writer, board->sequence++, &board->identity, TELEMETRY_PERIOD_MS * 1000);
        port_send(writer.bytes, writer.length);
    }
    message_write_telemetry(&writer, board->sequence++, telemetry);
    port_send(writer.bytes, writer.length);
    telemetry->flags = 0;
}

void board_report(struct board *board)
{
    board->telemetry.time_us += 1000;
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        tachometer_add(&board->tachometers[arm], port_take_edges(arm));
    }
    poll_cell(board, CELL_THRUST);
    poll_cell(board, CELL_TORQUE);
    if (++board->unreported_ms < TELEMETRY_PERIOD_MS) {
        return;
    }

    board->unreported_ms = 0;
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        take_speed(board, arm);
    }
    for (enum analog input = 0; input < ANALOG_COUNT; input++) {
        board->telemetry.analog[input] = port_take_analog(input);
    }
    check_limits(board);
    send_telemetry(board);
}
