/* The e-stop, the tachometers and the two HX711. */
#include "hardware.h"
#include "hx711.h"

/* More edges than this in a millisecond are not timed, so that a noisy wire cannot starve the main loop. */
enum { MAX_EDGES_PER_TICK = 32 };

/* An HX711 needs 0.2 µs at each level of its clock. */
enum { CELL_CLOCK_CYCLES = CLOCK_MHZ * 2 / 5 };

static struct edges edges[ARMS];

/* With these pull-ups a broken wire reads as an open e-stop, a silent cell or a still rotor. */
void sensors_start(void)
{
    pin_connect(ESTOP_PIN, FUNCTION_SIO, PAD_PUE);
    for (enum cell cell = 0; cell < CELL_COUNT; cell++) {
        pin_connect(CELL_DATA_PIN(cell), FUNCTION_SIO, PAD_PUE);
        pin_drive_low(CELL_CLOCK_PIN(cell));
    }
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        pin_connect(TACHOMETER_PIN(arm), FUNCTION_SIO, PAD_PUE);
    }
    NVIC_ISER = BIT(IRQ_IO_BANK0);
}

static bool is_high(unsigned pin)
{
    return SIO_GPIO_IN & BIT(pin);
}

bool port_estop_open(void)
{
    return is_high(ESTOP_PIN);
}

static uint16_t ticks_now(void)
{
    return (uint16_t)(2 * TIMER_TIMERAWL);
}

void tachometer_handler(void)
{
    uint16_t now = ticks_now();
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        unsigned pin = TACHOMETER_PIN(arm);
        if (GPIO_INTS(pin) & GPIO_EDGE_LOW(pin)) {
            GPIO_INTR(pin) = GPIO_EDGE_LOW(pin);
            edges[arm].last_at = now;
            if (++edges[arm].count == MAX_EDGES_PER_TICK) {
                CLEAR_BITS(GPIO_INTE(pin)) = GPIO_EDGE_LOW(pin);
            }
        }
    }
}

struct edges port_take_edges(uint8_t arm)
{
    unsigned pin = TACHOMETER_PIN(arm);
    interrupts_off();
    struct edges taken = {edges[arm].count, edges[arm].last_at, ticks_now()};
    edges[arm].count = 0;
    interrupts_on();

    /* An edge that came while they were not timed would get the wrong time. */
    if (!(GPIO_INTE(pin) & GPIO_EDGE_LOW(pin))) {
        GPIO_INTR(pin) = GPIO_EDGE_LOW(pin);
        SET_BITS(GPIO_INTE(pin)) = GPIO_EDGE_LOW(pin);
    }
    return taken;
}

/* An HX711 powers down if its clock stays high for 60 µs, so no interrupt may stretch a pulse. */
static bool clock_bit(enum cell cell)
{
    interrupts_off();
    SIO_GPIO_OUT_SET = BIT(CELL_CLOCK_PIN(cell));
    wait_cycles(CELL_CLOCK_CYCLES);
    SIO_GPIO_OUT_CLR = BIT(CELL_CLOCK_PIN(cell));
    interrupts_on();
    wait_cycles(CELL_CLOCK_CYCLES);
    return is_high(CELL_DATA_PIN(cell));
}

bool port_read_cell(enum cell cell, int32_t *counts)
{
    return !is_high(CELL_DATA_PIN(cell)) && hx711_read(cell, clock_bit, counts);
}
