/*
 * The serial line, at 1,000,000 baud. simavr's receiver holds 64 bytes, which would hide a slow interrupt handler. The chip's
 * holds two, and a third in its shift register until the next start bit, so that is modelled here and simavr is shown one at a time.
 */
#include <string.h>

#include "emulator.h"

enum { BYTE_CYCLES = 160, RECEIVER_BYTES = 3, RECEIVER_ON = 1 << 4, DOUBLE_SPEED = 1 << 1, FORMAT_8N1 = 0x06 };

static uint32_t count_of(const struct queue *queue)
{
    return queue->written - queue->read;
}

static void put(struct queue *queue, uint8_t byte)
{
    if (count_of(queue) < QUEUE_BYTES) {
        queue->bytes[queue->written++ % QUEUE_BYTES] = byte;
    }
}

static uint8_t peek(const struct queue *queue)
{
    return queue->bytes[queue->read % QUEUE_BYTES];
}

/* A UART that is set up otherwise neither hears nor is heard. */
static bool matches_the_line(const avr_t *avr)
{
    int divisor = (avr->data[UBRR0H] << 8 | avr->data[UBRR0L]) + 1;
    return divisor * (avr->data[UCSR0A] & DOUBLE_SPEED ? 8 : 16) * 10 == BYTE_CYCLES && avr->data[UCSR0C] == FORMAT_8N1;
}

static void show_next_byte(struct emulator *emulator)
{
    struct line *line = &emulator->line;
    if (!line->byte_shown && count_of(&line->in_receiver) > 0) {
        line->byte_shown = true;
        avr_raise_irq(line->uart->io.irq + UART_IRQ_INPUT, peek(&line->in_receiver));
        avr_raise_interrupt(emulator->avr, &line->uart->rxc);
    }
}

static void on_receiver_empty(avr_irq_t *irq, uint32_t value, void *context)
{
    (void)irq, (void)value;
    struct emulator *emulator = context;
    if (emulator->line.byte_shown) {
        emulator->line.byte_shown = false;
        emulator->line.in_receiver.read++;
        show_next_byte(emulator);
    }
}

static avr_cycle_count_t on_stop_bit(avr_t *avr, avr_cycle_count_t when, void *context)
{
    struct emulator *emulator = context;
    struct line *line = &emulator->line;
    if (line->byte_lost) {
        emulator->counters.overruns++;
    } else if ((avr->data[UCSR0B] & RECEIVER_ON) && matches_the_line(avr)) {
        put(&line->in_receiver, peek(&line->to_board));
        show_next_byte(emulator);
    }

    line->to_board.read++;
    emulator->counters.last_byte_cycle = when;
    bool more = count_of(&line->to_board) > 0;
    line->byte_lost = more && count_of(&line->in_receiver) == RECEIVER_BYTES;
    return more ? when + BYTE_CYCLES : 0;
}

static void on_byte_sent(avr_irq_t *irq, uint32_t value, void *context)
{
    (void)irq;
    struct emulator *emulator = context;
    if (matches_the_line(emulator->avr)) {
        put(&emulator->line.to_host, (uint8_t)value);
    }
}

void emulator_send(struct emulator *emulator, const uint8_t *bytes, int count)
{
    struct line *line = &emulator->line;
    if (count > 0 && count_of(&line->to_board) == 0) {
        line->byte_lost = count_of(&line->in_receiver) == RECEIVER_BYTES;
        avr_cycle_timer_register(emulator->avr, BYTE_CYCLES, on_stop_bit, emulator);
    }
    for (int i = 0; i < count; i++) {
        put(&line->to_board, bytes[i]);
    }
}

int emulator_receive(struct emulator *emulator, uint8_t *bytes, int capacity)
{
    struct queue *queue = &emulator->line.to_host;
    int count = 0;
    for (; count < capacity && count_of(queue) > 0; queue->read++) {
        bytes[count++] = peek(queue);
    }
    return count;
}

void line_connect(struct emulator *emulator)
{
    avr_io_t *io = emulator->avr->io_port;
    while (strcmp(io->kind, "uart") != 0) {
        io = io->next;
    }

    emulator->line.uart = (avr_uart_t *)io;
    emulator->line.uart->flags = 0; /* Neither prints nor sleeps. */
    avr_irq_register_notify(io->irq + UART_IRQ_OUTPUT, on_byte_sent, emulator);
    avr_irq_register_notify(io->irq + UART_IRQ_OUT_XON, on_receiver_empty, emulator);
}

void line_restart(struct emulator *emulator)
{
    struct line *line = &emulator->line;
    line->to_board.read = line->to_board.written;
    line->in_receiver.read = line->in_receiver.written;
    line->byte_shown = false;
}
