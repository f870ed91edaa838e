/*
 * The watchdog resets every block but the oscillators, so all pins fall to their pull-downs and the relay opens. Its scratch registers
 * last through that, and are zero after power-up. They keep the token and each ESC's stop signal.
 */
#include "hardware.h"

enum {
    WATCHDOG_US = 8000,
    COUNTS_PER_US = 2, /* Erratum RP2040-E1. */

    /* Registers 0 to 3 are the ESCs'. The ROM heeds 5 to 7 only if 4 holds its own mark. */
    TOKEN_SCRATCH = 6,

    /* The ROM restarts by the watchdog too, after flashing. This mark beside the token tells a hang from that. */
    RUNNING_MARK = 0x6D3B,
};

union kept_esc {
    uint32_t word;
    struct {
        uint32_t period : 16;
        uint32_t stop : 14;
        uint32_t mode : 2;
    };
};

struct kept watchdog_start(void)
{
    uint32_t marked_token = WATCHDOG_SCRATCH(TOKEN_SCRATCH);
    struct kept kept = {.hung = WATCHDOG_REASON != 0 && marked_token >> 16 == RUNNING_MARK, .token = (uint16_t)marked_token};
    for (uint8_t arm = 0; kept.hung && arm < ARMS; arm++) {
        union kept_esc esc = {WATCHDOG_SCRATCH(arm)};
        kept.escs[arm] = (struct arm_settings){.mode = esc.mode, .esc_period = esc.period, .esc_stop = esc.stop};
    }

    PSM_WDSEL = PSM_ALL_BUT_OSCILLATORS;
    watchdog_feed();
    WATCHDOG_CTRL = WATCHDOG_CTRL_ENABLE; /* With its pause bits clear, not even a debugger holds it. */
    return kept;
}

void watchdog_feed(void)
{
    WATCHDOG_LOAD = WATCHDOG_US * COUNTS_PER_US;
}

void watchdog_keep_token(uint16_t token)
{
    WATCHDOG_SCRATCH(TOKEN_SCRATCH) = (uint32_t)RUNNING_MARK << 16 | token;
}

void watchdog_keep_esc(uint8_t arm, const struct arm_settings *settings)
{
    WATCHDOG_SCRATCH(arm) = (union kept_esc){.period = settings->esc_period, .stop = settings->esc_stop, .mode = settings->mode}.word;
}

void fault_handler(void)
{
    SIO_GPIO_OUT_CLR = BIT(RELAY_PIN);
    WATCHDOG_CTRL = WATCHDOG_CTRL_ENABLE | WATCHDOG_CTRL_TRIGGER;
    for (;;) {
    }
}
