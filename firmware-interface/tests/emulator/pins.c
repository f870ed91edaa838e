/* What is wired to the pins, by the table in docs/bench-board.md. It shares no header with the firmware, so a wrong pin shows. */
#include <string.h>

#include <avr_adc.h>
#include <avr_extint.h>
#include <avr_ioport.h>

#include "emulator.h"

enum { ESTOP_PIN = 2, RELAY_PIN = 3, FIRST_CELL_PIN = 4 }; /* Port D. Each cell has a data pin, and then a clock pin. */
enum { TACHOMETER_PIN = 0, ESC_PIN = 1 };                  /* Port B. The servo's follows the ESC's. */
enum { TIMER1_COMPA_VECTOR = 11, TIMER1_COMPB_VECTOR = 12, CELL_PULSES = 25 };

static avr_irq_t *pin_irq(avr_t *avr, char port, int pin)
{
    return avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), pin);
}

static bool is_set(const avr_t *avr, int address, int bit)
{
    return avr->data[address] >> bit & 1;
}

/* simavr lets a pull-up win over a driven pin unless it is told of the driver, and forgets the levels at a reset. */
static void drive_port(avr_t *avr, char port, int address, uint8_t mask, uint8_t levels)
{
    avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL(port), &(avr_ioport_external_t){.name = port, .mask = mask, .value = levels});
    avr->data[address] = (avr->data[address] & ~mask) | levels;
}

/* A pin that nothing drives is high only if the firmware has its pull-up on. */
static void drive_port_d(struct emulator *emulator)
{
    avr_t *avr = emulator->avr;
    uint8_t mask = 1 << ESTOP_PIN, levels = (emulator->inputs.estop_open && is_set(avr, PORTD, ESTOP_PIN)) << ESTOP_PIN;
    for (int i = 0; i < 2; i++) {
        const struct cell *cell = &emulator->cells[i];
        int state = emulator->inputs.cell_states[i];
        mask |= 1 << cell->data_pin;
        levels |= (state == CELL_WORKING ? cell->data : state == CELL_UNPLUGGED && is_set(avr, PORTD, cell->data_pin)) << cell->data_pin;
    }
    drive_port(avr, 'D', PIND, mask, levels);
}

static void set_output(struct emulator *emulator, enum output output, bool level)
{
    if (level != emulator->levels[output] && emulator->edge_count < MAX_EDGES) {
        emulator->levels[output] = level;
        emulator->edges[emulator->edge_count++] = (struct edge){emulator->avr->cycle, output, level};
    }
}

/*
 * simavr 1.6 times a compare match rightly, but then moves the pin as if in a PWM mode: also at each overflow and each write
 * of the register. So the pin is set here, at the match, by the datasheet's table for normal mode.
 */
static void on_match(struct emulator *emulator, enum output output, uint32_t matched)
{
    int mode = emulator->avr->data[TCCR1A] >> (output == OUTPUT_ESC ? 6 : 4) & 3;
    if (matched && mode != 0 && is_set(emulator->avr, DDRB, ESC_PIN + output)) {
        set_output(emulator, output, mode == 1 ? !emulator->levels[output] : mode == 3);
    }
}

static void on_esc_match(avr_irq_t *irq, uint32_t value, void *emulator)
{
    (void)irq;
    on_match(emulator, OUTPUT_ESC, value);
}

static void on_servo_match(avr_irq_t *irq, uint32_t value, void *emulator)
{
    (void)irq;
    on_match(emulator, OUTPUT_SERVO, value);
}

static void on_port_d_written(avr_irq_t *irq, uint32_t value, void *context)
{
    (void)irq;
    struct emulator *emulator = context;
    set_output(emulator, OUTPUT_RELAY, (value >> RELAY_PIN & 1) && is_set(emulator->avr, DDRD, RELAY_PIN));
    drive_port_d(emulator);
}

/* An HX711 shifts out a bit at each rising edge, highest first, and raises its data line at the 25th. */
static void on_cell_clock(avr_irq_t *irq, uint32_t level, void *context)
{
    struct cell *cell = context;
    struct counters *counters = &cell->emulator->counters;
    uint64_t now = cell->emulator->avr->cycle;
    if (level) {
        cell->clock_rose_at = now;
        counters->stray_cell_clocks += cell->pulses_left == 0;
        cell->pulses_left -= cell->pulses_left > 0;
        cell->data = cell->pulses_left == 0 || ((uint32_t)cell->counts >> (cell->pulses_left - 1) & 1);
        drive_port_d(cell->emulator);
    } else if (irq->value && now - cell->clock_rose_at > counters->longest_cell_clock) {
        counters->longest_cell_clock = now - cell->clock_rose_at;
    }
}

void emulator_finish_conversion(struct emulator *emulator, int index, int32_t counts)
{
    struct cell *cell = &emulator->cells[index];
    if (cell->pulses_left == 0 || cell->pulses_left == CELL_PULSES) {
        cell->counts = counts;
        cell->pulses_left = CELL_PULSES;
        cell->data = false;
        drive_port_d(emulator);
    }
}

static avr_cycle_count_t flip_tachometer(avr_t *avr, avr_cycle_count_t when, void *context)
{
    (void)when;
    struct emulator *emulator = context;
    emulator->tachometer_level = !emulator->tachometer_level;
    drive_port(avr, 'B', PINB, 1 << TACHOMETER_PIN, emulator->tachometer_level << TACHOMETER_PIN);
    avr_raise_irq(pin_irq(avr, 'B', TACHOMETER_PIN), emulator->tachometer_level);
    emulator->tachometer_flips_at += emulator->inputs.tachometer_period / 2;
    return (avr_cycle_count_t)emulator->tachometer_flips_at;
}

/* The rotor keeps its angle when its speed changes. */
static void retime_tachometer(struct emulator *emulator, double old_period)
{
    avr_t *avr = emulator->avr;
    double now = (double)avr->cycle, period = emulator->inputs.tachometer_period;
    avr_cycle_timer_cancel(avr, flip_tachometer, emulator);
    if (period > 0) {
        double wait = period * (old_period > 0 ? (emulator->tachometer_flips_at - now) / old_period : 0.5);
        emulator->tachometer_flips_at = now + wait;
        avr_cycle_timer_register(avr, wait > 0 ? (avr_cycle_count_t)wait : 0, flip_tachometer, emulator);
    }
}

void emulator_set_inputs(struct emulator *emulator, const struct inputs *inputs)
{
    double old_period = emulator->inputs.tachometer_period;
    emulator->inputs = *inputs;
    retime_tachometer(emulator, old_period);
    drive_port_d(emulator);
    for (int i = 0; i < 3; i++) {
        avr_raise_irq(avr_io_getirq(emulator->avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0 + i), inputs->adc_codes[i]);
    }
}

int emulator_take_edges(struct emulator *emulator, struct edge *edges)
{
    int count = emulator->edge_count;
    memcpy(edges, emulator->edges, count * sizeof *edges);
    emulator->edge_count = 0;
    return count;
}

void pins_connect(struct emulator *emulator)
{
    avr_t *avr = emulator->avr;

    /* simavr's ADC gives input * 1023 / reference, where the chip's gives * 1024. With this reference it passes a code through. */
    avr->avcc = 1023;
    avr_irq_register_notify(avr_get_interrupt_irq(avr, TIMER1_COMPA_VECTOR) + AVR_INT_IRQ_PENDING, on_esc_match, emulator);
    avr_irq_register_notify(avr_get_interrupt_irq(avr, TIMER1_COMPB_VECTOR) + AVR_INT_IRQ_PENDING, on_servo_match, emulator);
    avr_irq_register_notify(pin_irq(avr, 'D', IOPORT_IRQ_REG_PORT), on_port_d_written, emulator);
    for (int i = 0; i < 2; i++) {
        struct cell *cell = &emulator->cells[i];
        *cell = (struct cell){.emulator = emulator, .data_pin = FIRST_CELL_PIN + 2 * i, .data = true};
        avr_irq_register_notify(pin_irq(avr, 'D', cell->data_pin + 1), on_cell_clock, cell);
    }
}

/* In reset the pins float, and the pull-down resistors of the wiring hold them low. */
void pins_restart(struct emulator *emulator)
{
    for (enum output output = 0; output < OUTPUT_COUNT; output++) {
        set_output(emulator, output, false);
    }

    /* Otherwise simavr looks at D2 and D3 on every cycle that they are low, for interrupts that the image does not use. */
    avr_extint_set_strict_lvl_trig(emulator->avr, 0, 0);
    avr_extint_set_strict_lvl_trig(emulator->avr, 1, 0);
    retime_tachometer(emulator, 0);
    drive_port_d(emulator);
}
