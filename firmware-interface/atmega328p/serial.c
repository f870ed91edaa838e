/* The UART, with a ring each way. An index runs free and is one byte, so each side reads the other's without a lock. */
#include "hardware.h"

#define BAUD 1000000UL

enum { RING_BYTES = 128 };

struct ring {
    volatile uint8_t written;
    volatile uint8_t read;
    volatile uint8_t bytes[RING_BYTES];
};

static struct ring incoming;
static struct ring outgoing;

void serial_start(void)
{
    PORTD |= _BV(PD0); /* Keeps an unplugged line idle. */
    UCSR0A = 0;        /* A bootloader may have left double speed on. */
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UBRR0 = F_CPU / 16 / BAUD - 1;
    UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
}

/* A byte that finds no room is lost, and its frame then fails the CRC. */
ISR(USART_RX_vect)
{
    uint8_t next = UDR0, written = incoming.written;
    if ((uint8_t)(written - incoming.read) < RING_BYTES) {
        incoming.bytes[written % RING_BYTES] = next;
        incoming.written = written + 1;
    }
}

bool serial_has_byte(void)
{
    return incoming.written != incoming.read;
}

uint8_t serial_take_byte(void)
{
    uint8_t read = incoming.read, next = incoming.bytes[read % RING_BYTES];
    incoming.read = read + 1;
    return next;
}

ISR(USART_UDRE_vect)
{
    uint8_t read = outgoing.read;
    if (read == outgoing.written) {
        UCSR0B &= (uint8_t)~_BV(UDRIE0);
    } else {
        UDR0 = outgoing.bytes[read % RING_BYTES];
        outgoing.read = read + 1;
    }
}

void port_send(const uint8_t *bytes, uint8_t count)
{
    uint8_t written = outgoing.written;
    if (count > RING_BYTES - (uint8_t)(written - outgoing.read)) {
        return;
    }

    while (count--) {
        outgoing.bytes[written++ % RING_BYTES] = *bytes++;
    }
    outgoing.written = written;
    UCSR0B |= _BV(UDRIE0);
}
