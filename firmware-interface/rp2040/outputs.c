/* The relay, the servos, and which signal each ESC gets. A PWM slice takes a new width only between two pulses. */
#include "hardware.h"

#define ARMED_PINS (BIT(RELAY_PIN) | BIT(ARMED_LED_PIN))

enum { TICKS_PER_US = 2, IDLE_PERIOD = 2000 };

static uint8_t modes[ARMS];

static void set_pulses(unsigned pin, uint16_t period, uint16_t width)
{
    PWM_TOP(pin) = period - 1U;
    PWM_CC(pin) = width;
}

static void start_slice(unsigned pin)
{
    PWM_DIV(pin) = PWM_DIV_INT(CLOCK_MHZ / TICKS_PER_US);
    set_pulses(pin, IDLE_PERIOD, 0);
    PWM_CSR(pin) = PWM_CSR_EN;
}

void outputs_start(void)
{
    pin_drive_low(RELAY_PIN);
    pin_drive_low(ARMED_LED_PIN);
    restart_blocks(RESET_PWM);
    for (uint8_t arm = 0; arm < ARMS; arm++) {
        start_slice(ESC_PIN(arm));
        start_slice(SERVO_PIN(arm));
        pin_drive_low(ESC_PIN(arm));
        pin_connect(SERVO_PIN(arm), FUNCTION_PWM, PAD_PDE);
    }
}

static void change_mode(uint8_t arm, uint8_t mode)
{
    modes[arm] = mode;
    dshot_set_mode(arm, mode);
    if (is_dshot(mode)) {
        pin_connect(ESC_PIN(arm), FUNCTION_PIO0, PAD_PUE);
    } else if (mode == ESC_PWM) {
        pin_connect(ESC_PIN(arm), FUNCTION_PWM, PAD_PDE);
    } else {
        pin_drive_low(ESC_PIN(arm));
    }
}

void port_drive(const struct drive *drive)
{
    if (drive->relay_closed) {
        SIO_GPIO_OUT_SET = ARMED_PINS;
    } else {
        SIO_GPIO_OUT_CLR = ARMED_PINS;
    }

    for (uint8_t arm = 0; arm < ARMS; arm++) {
        const struct arm_settings *settings = &drive->settings[arm];
        if (settings->mode == ESC_PWM) {
            set_pulses(ESC_PIN(arm), settings->esc_period, drive->outputs[arm].esc);
        } else {
            set_pulses(ESC_PIN(arm), IDLE_PERIOD, 0);
        }
        set_pulses(SERVO_PIN(arm), settings->servo_period, drive->outputs[arm].servo);
        if (settings->mode != modes[arm]) {
            change_mode(arm, settings->mode);
        }
        watchdog_keep_esc(arm, settings);
    }
}
