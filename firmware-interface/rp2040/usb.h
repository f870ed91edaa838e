/* A full-speed USB serial port (CDC ACM), which Linux, macOS and Windows 10 drive by themselves. */
#ifndef USB_H
#define USB_H

#include "hardware.h"

enum { USB_PACKET_BYTES = 64 };

/* IN is towards the host. Nothing is ever sent on the notification pipe, but the class requires it. */
enum pipe { CONTROL_IN = 0, CONTROL_OUT = 1, NOTIFICATION_IN = 2, DATA_IN = 4, DATA_OUT = 5, PIPE_COUNT };

#define ENDPOINT_ADDRESS(pipe) ((pipe) / 2 | ((pipe) % 2 == 0 ? 0x80 : 0))
enum transfer_type { TRANSFER_BULK = 2, TRANSFER_INTERRUPT = 3 };

/* usb_pipes.c: packets to and from the controller's RAM. Its bit in BUFF_STATUS says when a pipe's packet has gone or come. */
void pipe_enable(enum pipe pipe, enum transfer_type type);
void pipe_disable(enum pipe pipe);

/* Drops the pipe's packet and its stall. The next packet is DATA1 on the control pipes, and DATA0 on the others. */
void pipe_reset(enum pipe pipe);

void pipe_stall(enum pipe pipe);
bool pipe_is_stalled(enum pipe pipe);
void pipe_send(enum pipe pipe, const uint8_t *bytes, unsigned count);
void pipe_listen(enum pipe pipe);

/* Returns how many bytes came. */
unsigned pipe_read(enum pipe pipe, uint8_t bytes[USB_PACKET_BYTES]);

/* usb_control.c: endpoint 0. */
void control_reset(void);
void control_setup(void);
void control_sent(void);
void control_received(void);

/* usb_serial.c: endpoint 0 tells it when a pipe starts afresh, and when one may no longer be used. */
void serial_open_pipe(enum pipe pipe);
void serial_close_pipe(enum pipe pipe);

#endif
