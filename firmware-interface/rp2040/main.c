/* The main loop: a tick each millisecond, its report once the ESCs have replied, and the links in between. */
#include "hardware.h"

enum { TICK_US = 1000 };

static struct board board;

void port_send(const uint8_t *bytes, uint8_t count)
{
    uart_send(bytes, count);
    usb_send(bytes, count);
}

static void serve_links_until(uint32_t time_us)
{
    do {
        uart_serve(&board);
        usb_serve(&board);
        watchdog_keep_token(board.safety.token);
        sleep_until(time_us);
    } while (!has_come(time_us));
}

int main(void)
{
    const struct identity identity = {
        HAS_ESC | HAS_SERVO | HAS_TACHOMETER | HAS_VOLTAGE | HAS_CURRENT | HAS_ANGLE | HAS_THRUST | HAS_TORQUE | HAS_ESTOP | HAS_RELAY
            | HAS_DSHOT,
        "HilBench RP2040 2.0",
    };
    clocks_start();
    struct kept kept = watchdog_start();
    outputs_start();
    dshot_start();
    sensors_start();
    analog_start();
    uart_start();
    usb_start();
    board_start(&board, identity, kept.hung ? STOP_WATCHDOG : STOP_POWER_ON, kept.token, kept.escs);

    for (uint32_t tick_at = TIMER_TIMERAWL + TICK_US;; tick_at += TICK_US) {
        serve_links_until(tick_at);
        board_tick(&board);

        /* Counted from the frames themselves, so that a late tick cannot cut a reply short. */
        serve_links_until(TIMER_TIMERAWL + ESC_REPLY_WAIT_US);
        analog_collect();
        board_report(&board);

        /* Only here is it fed, so both the tick and the limits must have had their turn. */
        watchdog_feed();
    }
}
