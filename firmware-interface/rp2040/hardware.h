/*
 * The Raspberry Pi Pico at 120 MHz, which divides evenly into DShot's bits and the protocol's ticks. The code runs from RAM on one core.
 * Only the tachometers have an interrupt handler that does any work. The other interrupts just wake the main loop.
 */
#ifndef HARDWARE_H
#define HARDWARE_H

#include "board.h"
#include "registers.h"

enum { CLOCK_MHZ = 120 };

/* Every ESC and servo has a PWM slice to itself, and so its own period. */
#define ESC_PIN(arm) (2U + 2 * (arm))
#define TACHOMETER_PIN(arm) (3U + 2 * (arm))
#define SERVO_PIN(arm) (10U + 2 * (arm))
#define CELL_DATA_PIN(cell) (18U + 2 * (cell))
#define CELL_CLOCK_PIN(cell) (19U + 2 * (cell))
#define ANALOG_PIN(input) (26U + (input))
enum { UART_TX_PIN = 0, UART_RX_PIN = 1, RELAY_PIN = 15, ESTOP_PIN = 22, REGULATOR_MODE_PIN = 23, ARMED_LED_PIN = 25 };

enum link { LINK_USB, LINK_UART };

/* chip.c */
void clocks_start(void);
void restart_blocks(uint32_t blocks);
void pin_connect(unsigned pin, enum pin_function function, uint32_t pull);
void pin_drive_low(unsigned pin);
void sleep_until(uint32_t time_us);
void wake_handler(void);

static inline bool has_come(uint32_t time_us)
{
    return (int32_t)(TIMER_TIMERAWL - time_us) >= 0;
}

/* A turn of the loop takes three cycles. */
static inline void wait_cycles(uint32_t cycles)
{
    uint32_t turns = cycles / 3 + 1;
    __asm__ volatile(".syntax unified\n1: subs %0, #1\nbne 1b" : "+l"(turns) : : "cc", "memory");
}

static inline void interrupts_off(void)
{
    __asm__ volatile("cpsid i" : : : "memory");
}

static inline void interrupts_on(void)
{
    __asm__ volatile("cpsie i" : : : "memory");
}

/* watchdog.c: the watchdog, and what is kept over its reset. */
struct kept {
    bool hung;
    uint16_t token;
    struct arm_settings escs[ARMS];
};

struct kept watchdog_start(void);
void watchdog_feed(void);
void watchdog_keep_token(uint16_t token);
void watchdog_keep_esc(uint8_t arm, const struct arm_settings *settings);
void fault_handler(void);

void outputs_start(void);

/* dshot_pio.c */
void dshot_start(void);
void dshot_set_mode(uint8_t arm, uint8_t mode);

void sensors_start(void);
void tachometer_handler(void);

/* analog.c: analog_collect comes just before each report. */
void analog_start(void);
void analog_collect(void);

/* Each serve passes a few dozen bytes at most, so that a flood cannot delay the tick. */
void uart_start(void);
void uart_serve(struct board *board);
void uart_send(const uint8_t *bytes, uint8_t count);

void usb_start(void);
void usb_serve(struct board *board);
void usb_send(const uint8_t *bytes, uint8_t count);

#endif
