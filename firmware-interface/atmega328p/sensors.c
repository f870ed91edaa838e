/* The e-stop, the tachometer, the ADC and the two HX711. */
#include <util/delay.h>

#include "hardware.h"
#include "hx711.h"

/* More edges than this in a millisecond are not timed, so that a noisy wire cannot starve the main loop. */
enum { MAX_EDGES_PER_TICK = 32 };

/* So many 10-bit conversions fit a 16-bit sum. About 16 come in a telemetry period. */
enum { MAX_CONVERSIONS = 64 };

#define ADC_START (_BV(ADEN) | _BV(ADSC) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0))
#define ADC_AGAINST_AVCC _BV(REFS0)

static uint8_t edge_count;
static uint16_t last_edge_at;

static struct conversions {
    uint16_t sum;
    uint8_t count;
} conversions[ANALOG_COUNT];

void sensors_start(void)
{
    /* With these pull-ups a broken wire reads as an open e-stop, a silent cell or a still rotor. */
    PORTD |= ESTOP_PIN | THRUST_DATA_PIN | TORQUE_DATA_PIN;
    PORTB |= TACHOMETER_PIN;
    DDRD |= THRUST_CLOCK_PIN | TORQUE_CLOCK_PIN;

    /* Falling edges, which an open-collector sensor drives hardest. */
    TCCR1B |= _BV(ICNC1);
    TIMSK1 |= _BV(ICIE1);

    DIDR0 = _BV(ADC0D) | _BV(ADC1D) | _BV(ADC2D);
    ADMUX = ADC_AGAINST_AVCC;
    ADCSRA = ADC_START;
}

bool port_estop_open(void)
{
    return PIND & ESTOP_PIN;
}

ISR(TIMER1_CAPT_vect)
{
    last_edge_at = ICR1;
    if (++edge_count == MAX_EDGES_PER_TICK) {
        TIMSK1 &= (uint8_t)~_BV(ICIE1);
    }
}

struct edges port_take_edges(uint8_t arm)
{
    (void)arm;
    struct edges edges;
    ATOMIC_BLOCK(ATOMIC_FORCEON) {
        edges = (struct edges){edge_count, last_edge_at, TCNT1};
        edge_count = 0;
        TIMSK1 |= _BV(ICIE1);
    }
    return edges;
}

/* Other interrupts may break into this one. It cannot break into itself, for it starts the next conversion last. */
ISR(ADC_vect, ISR_NOBLOCK)
{
    uint8_t input = ADMUX & 0x0F;
    struct conversions *so_far = &conversions[input];
    if (so_far->count < MAX_CONVERSIONS) {
        so_far->sum += ADC;
        so_far->count++;
    }
    ADMUX = ADC_AGAINST_AVCC | (input + 1 < ANALOG_COUNT ? input + 1 : 0);
    ADCSRA = ADC_START;
}

uint16_t port_take_analog(enum analog input)
{
    struct conversions taken;
    ATOMIC_BLOCK(ATOMIC_FORCEON) {
        taken = conversions[input];
        conversions[input] = (struct conversions){0, 0};
    }
    return taken.count == 0 ? 0 : (uint16_t)(((uint32_t)taken.sum << 6) / taken.count);
}

static bool data_is_high(enum cell cell)
{
    return PIND & (cell == CELL_THRUST ? THRUST_DATA_PIN : TORQUE_DATA_PIN);
}

/* An HX711 powers down if its clock stays high for 60 µs, so no interrupt may stretch a pulse. */
static inline __attribute__((always_inline)) bool clock_bit(enum cell cell)
{
    uint8_t clock_pin = cell == CELL_THRUST ? THRUST_CLOCK_PIN : TORQUE_CLOCK_PIN;
    ATOMIC_BLOCK(ATOMIC_FORCEON) {
        PORTD |= clock_pin;
        _delay_us(0.5);
        PORTD &= (uint8_t)~clock_pin;
    }
    _delay_us(0.25);
    return data_is_high(cell);
}

bool port_read_cell(enum cell cell, int32_t *counts)
{
    return !data_is_high(cell) && hx711_read(cell, clock_bit, counts);
}
