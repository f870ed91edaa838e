/*
 * Bidirectional DShot, with a PIO state machine for each ESC. It sends one frame when it is given one, so a hung processor sends none.
 * Then it lets go of the line, and samples the reply until its FIFO is full.
 */
#include "hardware.h"

/* PIO's instructions, as the datasheet encodes them. Each takes one cycle, unless LASTING says more. */
#define JMP(condition, to) (0x0000 | (condition) << 5 | (to))
#define WAIT_FOR_LOW_PIN 0x2020
#define IN_PIN 0x4001
#define OUT_PIN 0x6001
#define PULL 0x80A0
#define SET_PIN(level) (0xE000 | (level))
#define SET_DRIVEN(driven) (0xE080 | (driven))
#define LASTING(cycles) (((cycles) - 1) << 8)
enum { ALWAYS = 0, IF_PIN_HIGH = 6, IF_BITS_LEFT = 7 };

/* The line is low for 3/8 of a 0 and for 6/8 of a 1. A reply's bit lasts 4/5 as long. */
enum { FRAME_BITS = 16, BIT_CYCLES = 40, LOW_CYCLES = BIT_CYCLES * 3 / 8, SAMPLE_CYCLES = 3 * (BIT_CYCLES * 4 / 5) / DSHOT_SAMPLES_IN_3_BITS };

enum { START = 0, NEXT_BIT = 2, LISTEN = 8, SAMPLE = 10 };

static const uint16_t program[] = {
    [START] = PULL,
    SET_DRIVEN(1),

    [NEXT_BIT] = SET_PIN(0) | LASTING(LOW_CYCLES),
    OUT_PIN | LASTING(LOW_CYCLES),
    SET_PIN(1) | LASTING(BIT_CYCLES - 2 * LOW_CYCLES - 1),
    JMP(IF_BITS_LEFT, NEXT_BIT),

    /* The pull-up is weak, so the wire is charged well before it is left to that. */
    SET_PIN(1) | LASTING(32),
    SET_DRIVEN(0),

    /* A spike that is over within a sample is not the start of a reply. */
    [LISTEN] = WAIT_FOR_LOW_PIN | LASTING(SAMPLE_CYCLES - 1),
    JMP(IF_PIN_HIGH, LISTEN),

    [SAMPLE] = IN_PIN | LASTING(SAMPLE_CYCLES),
};

void dshot_start(void)
{
    restart_blocks(RESET_PIO0);
    for (unsigned i = 0; i < sizeof program / sizeof *program; i++) {
        PIO_INSTR_MEM(i) = program[i];
    }

    /* Both shift registers go top bit first. */
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        unsigned pin = ESC_PIN(arm);
        PIO_EXECCTRL(arm) = PIO_EXECCTRL_JMP_PIN(pin) | PIO_EXECCTRL_WRAP_TOP(SAMPLE) | PIO_EXECCTRL_WRAP_BOTTOM(SAMPLE);
        PIO_SHIFTCTRL(arm) = PIO_SHIFTCTRL_AUTOPUSH | PIO_SHIFTCTRL_PULL_THRESH(FRAME_BITS);
        PIO_PINCTRL(arm) = PIO_PINCTRL_SET_COUNT(1) | PIO_PINCTRL_SET_BASE(pin) | PIO_PINCTRL_OUT_COUNT(1) | PIO_PINCTRL_OUT_BASE(pin)
            | PIO_PINCTRL_IN_BASE(pin);
    }
}

/* It also leaves the machine stopped at the start of its program, with its FIFO empty. */
void port_take_samples(uint8_t arm, struct dshot_samples *samples)
{
    CLEAR_BITS(PIO_CTRL) = PIO_CTRL_SM_ENABLE(arm);
    SET_BITS(PIO_CTRL) = PIO_CTRL_SM_RESTART(arm);
    PIO_INSTR(arm) = JMP(ALWAYS, START);
    samples->count = 0;
    while (samples->count < DSHOT_SAMPLE_WORDS && !(PIO_FSTAT & PIO_FSTAT_RXEMPTY(arm))) {
        samples->words[samples->count++] = PIO_RXF(arm);
    }
}

void dshot_set_mode(uint8_t arm, uint8_t mode)
{
    struct dshot_samples unwanted;
    port_take_samples(arm, &unwanted);
    PIO_INSTR(arm) = SET_DRIVEN(0);
    PIO_INSTR(arm) = SET_PIN(1);

    enum { DIVIDER_FOR_600 = CLOCK_MHZ * 1000 / 600 / BIT_CYCLES };
    PIO_CLKDIV(arm) = PIO_CLKDIV_INT(mode == ESC_DSHOT600 ? DIVIDER_FOR_600 : 2 * DIVIDER_FOR_600);
}

void port_send_dshot(uint8_t arm, uint16_t frame)
{
    /* The line stays low for a 1. */
    PIO_TXF(arm) = ~(uint32_t)frame << (32 - FRAME_BITS);
    SET_BITS(PIO_CTRL) = PIO_CTRL_SM_ENABLE(arm);
}
