/* Start-up, the millisecond tick, the watchdog and the main loop. */
#include <avr/cpufunc.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

#include "board.h"
#include "hardware.h"

#define KEPT_OVER_RESET __attribute__((section(".noinit")))

enum { HUNG_TICKS = 8, HUNG_MARK = 0x6D3B };

static struct board board;
static volatile uint8_t ticks_due;
static uint16_t token KEPT_OVER_RESET;

/* An Uno's bootloader clears the reset flags, so a hang leaves its own mark before the watchdog bites. */
static volatile uint16_t hang_mark KEPT_OVER_RESET;

ISR(TIMER0_COMPA_vect, ISR_NOBLOCK)
{
    if (++ticks_due == HUNG_TICKS) {
        hang_mark = HUNG_MARK;
    }
}

static void start_ticks(void)
{
    OCR0A = F_CPU / 64 / 1000 - 1;
    TCCR0A = _BV(WGM01);
    TCCR0B = _BV(CS01) | _BV(CS00);
    TIMSK0 = _BV(OCIE0A);
}

static void sleep_until_there_is_work(void)
{
    cli();
    while (ticks_due == 0 && !serial_has_byte()) {
        /* The instruction after sei runs before any interrupt, so none can slip in between the test and the sleep. */
        sei();
        sleep_cpu();
        _NOP(); /* simavr serves a pending interrupt one instruction later than the chip does. */
        cli();
    }
    sei();
}

int main(void)
{
    bool hung = (MCUSR & _BV(WDRF)) || hang_mark == HUNG_MARK;
    MCUSR = 0;
    hang_mark = 0;
    wdt_enable(WDTO_15MS);

    const struct identity identity = {
        HAS_ESC | HAS_SERVO | HAS_TACHOMETER | HAS_VOLTAGE | HAS_CURRENT | HAS_ANGLE | HAS_THRUST | HAS_TORQUE | HAS_ESTOP | HAS_RELAY,
        "HilBench ATmega328P 1.0",
    };
    const struct arm_settings stop_at_50_hz = {.mode = ESC_PWM, .esc_period = SLOWEST_PERIOD, .esc_stop = 2000};
    outputs_start();
    sensors_start();
    serial_start();
    board_start(&board, identity, hung ? STOP_WATCHDOG : STOP_POWER_ON, token, &stop_at_50_hz);
    start_ticks();
    set_sleep_mode(SLEEP_MODE_IDLE);
    sleep_enable();

    for (;;) {
        sleep_until_there_is_work();
        if (serial_has_byte()) {
            board_receive(&board, 0, serial_take_byte());
            token = board.safety.token;
        }

        /* Only a finished tick feeds the watchdog, for the tick is what watches the e-stop and the timeout. */
        if (ticks_due > 0) {
            board_tick(&board);
            board_report(&board);
            wdt_reset();
            ATOMIC_BLOCK(ATOMIC_FORCEON) {
                ticks_due--;
                hang_mark = 0;
            }
        }
    }
}
