/*
 * The ATmega328P at 16 MHz. At 1,000,000 baud a byte comes every 160 cycles and the UART holds two, so interrupt handlers
 * and atomic blocks only move a few bytes. All other work is done in the main loop.
 */
#ifndef HARDWARE_H
#define HARDWARE_H

#include <avr/interrupt.h>
#include <avr/io.h>
#include <util/atomic.h>

#include "port.h"

/* Port D: the Arduino's D2 to D7. */
#define ESTOP_PIN _BV(PD2)
#define RELAY_PIN _BV(PD3)
#define THRUST_DATA_PIN _BV(PD4)
#define THRUST_CLOCK_PIN _BV(PD5)
#define TORQUE_DATA_PIN _BV(PD6)
#define TORQUE_CLOCK_PIN _BV(PD7)

/* Port B: D8, D9 and D10 belong to timer 1, and D13 has the LED. A0 to A2 are in the order of enum analog. */
#define TACHOMETER_PIN _BV(PB0)
#define ESC_PIN _BV(PB1)
#define SERVO_PIN _BV(PB2)
#define ARMED_LED_PIN _BV(PB5)

/* This one comes first: it starts timer 1, which the tachometer shares. */
void outputs_start(void);
void sensors_start(void);
void serial_start(void);

bool serial_has_byte(void);
uint8_t serial_take_byte(void);

#endif
