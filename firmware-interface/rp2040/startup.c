/* The vectors, and what C needs with no C library. */
#include <stddef.h>

#include "hardware.h"

extern uint8_t bss_start[], bss_end[], stack_top[];

int main(void);

/* The compiler calls these two by itself, for structs. */
void *memset(void *to, int value, size_t count)
{
    for (uint8_t *at = to; count--;) {
        *at++ = (uint8_t)value;
    }
    return to;
}

void *memcpy(void *to, const void *from, size_t count)
{
    const uint8_t *next = from;
    for (uint8_t *at = to; count--;) {
        *at++ = *next++;
    }
    return to;
}

static void reset_handler(void)
{
    memset(bss_start, 0, (size_t)(bss_end - bss_start));
    interrupts_on();
    main();
}

/* An exception with no handler here becomes a hard fault. */
static const struct {
    void *stack;
    void (*reset)(void);
    void (*nmi)(void);
    void (*hard_fault)(void);
    void (*unused[12])(void);
    void (*interrupts[IRQ_COUNT])(void);
} vectors __attribute__((section(".vectors"), used)) = {
    .stack = stack_top,
    .reset = reset_handler,
    .nmi = fault_handler,
    .hard_fault = fault_handler,
    .interrupts = {[IRQ_TIMER_0] = wake_handler, [IRQ_USBCTRL] = wake_handler, [IRQ_UART0] = wake_handler, [IRQ_IO_BANK0] = tachometer_handler},
};
