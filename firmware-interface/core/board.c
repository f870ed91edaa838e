#include "board.h"

enum { TELEMETRY_PERIOD_MS = 5, CELL_DEAD_MS = 500 };

void board_start(struct board *board, struct identity identity, enum stop_cause cause, uint16_t token)
{
    *board = (struct board){.identity = identity};
    safety_start(&board->safety, cause, token);
}

void board_receive(struct board *board, uint8_t next)
{
    struct frame frame;
    union command command;
    enum frame_status status = frame_read(&board->reader, next, &frame);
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
    case MESSAGE_ARM:
        safety_arm(&board->safety, &command.arm, frame.sequence);
        break;
    case MESSAGE_OUTPUT:
        safety_set_output(&board->safety, command.output, frame.sequence);
        break;
    case MESSAGE_STOP:
        safety_disarm(&board->safety, STOP_COMMANDED);
        break;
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

static void report(struct board *board)
{
    struct telemetry *telemetry = &board->telemetry;
    bool new_edges = board->tachometer.new_periods > 0;
    telemetry->tach_period = tachometer_take_period(&board->tachometer);
    for (enum analog input = 0; input < ANALOG_COUNT; input++) {
        telemetry->analog[input] = port_take_analog(input);
    }
    safety_check_limits(&board->safety, telemetry->analog[ANALOG_CURRENT], telemetry->tach_period, new_edges);

    telemetry->flags |= (board->safety.armed ? FLAG_ARMED : 0) | (port_estop_open() ? FLAG_ESTOP_OPEN : 0);
    telemetry->stop_cause = board->safety.stop_cause;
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

void board_tick(struct board *board)
{
    board->telemetry.time_us += 1000;
    safety_tick(&board->safety);
    tachometer_add(&board->tachometer, port_take_edges());
    poll_cell(board, CELL_THRUST);
    poll_cell(board, CELL_TORQUE);
    if (++board->unreported_ms == TELEMETRY_PERIOD_MS) {
        board->unreported_ms = 0;
        report(board);
    }
}
