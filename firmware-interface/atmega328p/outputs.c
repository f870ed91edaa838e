/*
 * The ESC, the servo and the relay. Timer 1 runs free at 2 MHz. Its two compare units set and clear the pins, so no edge
 * depends on when an interrupt is served, and each pin has its own period. A handler only names the edge after this one.
 */
#include "hardware.h"

/* Time enough to write a compare register before the timer gets there. */
enum { LEAD_TICKS = 8 };

struct pulses {
    uint16_t period;
    uint16_t width;
    uint16_t rose_at;
    bool wanted;
};

static struct pulses esc;
static struct pulses servo;

/* With its rising bit set in TCCR1A, a unit's next match raises the pin; without, it lowers it. */
static inline __attribute__((always_inline)) void plan_next_edge(struct pulses *pulses, volatile uint16_t *compare, uint8_t rising)
{
    if (TCCR1A & rising) {
        pulses->rose_at = *compare;
        *compare = pulses->rose_at + pulses->width;
        TCCR1A &= (uint8_t)~rising;
        return;
    }

    /* If the gap is nearly over already, stretch it: a missed match would cost a whole turn of the timer. */
    uint16_t soonest = TCNT1 - pulses->rose_at + LEAD_TICKS;
    uint16_t next = pulses->rose_at + (soonest > pulses->period ? soonest : pulses->period);
    *compare = next;
    if (pulses->wanted) {
        TCCR1A |= rising;
    } else {
        pulses->rose_at = next;
    }
}

ISR(TIMER1_COMPA_vect)
{
    plan_next_edge(&esc, &OCR1A, _BV(COM1A0));
}

ISR(TIMER1_COMPB_vect)
{
    plan_next_edge(&servo, &OCR1B, _BV(COM1B0));
}

void outputs_start(void)
{
    DDRD |= RELAY_PIN;
    DDRB |= ESC_PIN | SERVO_PIN | ARMED_LED_PIN;
    TCCR1A = _BV(COM1A1) | _BV(COM1B1);
    TCCR1B = _BV(CS11);
    OCR1A = OCR1B = 4000;
    TIMSK1 = _BV(OCIE1A) | _BV(OCIE1B);
}

void port_drive(const struct drive *drive)
{
    if (drive->relay_closed) {
        PORTD |= RELAY_PIN;
        PORTB |= ARMED_LED_PIN;
    } else {
        PORTD &= (uint8_t)~RELAY_PIN;
        PORTB &= (uint8_t)~ARMED_LED_PIN;
    }

    ATOMIC_BLOCK(ATOMIC_FORCEON) {
        /* A pulse under way takes a shorter width while it still can, so a stop never needs more than one period. */
        uint16_t width = drive->outputs->esc;
        if (width < esc.width && !(TCCR1A & _BV(COM1A0)) && (uint16_t)(TCNT1 - esc.rose_at) < width - LEAD_TICKS) {
            OCR1A = esc.rose_at + width;
        }
        esc.width = width;
        esc.period = drive->settings->esc_period;
        esc.wanted = true;
    }

    ATOMIC_BLOCK(ATOMIC_FORCEON) {
        /* The width never becomes 0, for one more pulse may be planned already. */
        servo.wanted = drive->outputs->servo != 0;
        servo.width = servo.wanted ? drive->outputs->servo : servo.width;
        servo.period = drive->settings->servo_period;
    }
}
