/* The USB controller's buffers. Each pipe has one, which is the controller's from the moment that it is marked available. */
#include "usb.h"

enum { CONTROL_BUFFER = 0x100, FIRST_FREE_BUFFER = 0x180 };

/* The controller runs at 48 MHz, and must see the rest of a buffer's control word some of its own cycles before it is available. */
enum { SETTLING_CYCLES = 32 };

static bool next_is_data1[PIPE_COUNT];

static bool is_control(enum pipe pipe)
{
    return pipe == CONTROL_IN || pipe == CONTROL_OUT;
}

static uint32_t buffer_of(enum pipe pipe)
{
    return is_control(pipe) ? CONTROL_BUFFER : FIRST_FREE_BUFFER + (pipe - NOTIFICATION_IN) * USB_PACKET_BYTES;
}

void pipe_enable(enum pipe pipe, enum transfer_type type)
{
    USB_EP_CONTROL(pipe) = USB_EP_ENABLE | USB_EP_INTERRUPT_PER_BUFF | USB_EP_TYPE(type) | buffer_of(pipe);
}

void pipe_disable(enum pipe pipe)
{
    USB_EP_CONTROL(pipe) = 0;
}

void pipe_reset(enum pipe pipe)
{
    USB_BUFFER_CONTROL(pipe) = 0;
    USB_BUFF_STATUS = BIT(pipe);
    next_is_data1[pipe] = is_control(pipe);
}

void pipe_stall(enum pipe pipe)
{
    /* Endpoint 0 stalls only with this bit too, which the next SETUP clears. */
    if (is_control(pipe)) {
        SET_BITS(USB_EP_STALL_ARM) = BIT(pipe);
    }
    USB_BUFFER_CONTROL(pipe) = USB_BUFFER_STALL;
}

bool pipe_is_stalled(enum pipe pipe)
{
    return USB_BUFFER_CONTROL(pipe) & USB_BUFFER_STALL;
}

static void hand_over(enum pipe pipe, uint32_t control)
{
    control |= next_is_data1[pipe] ? USB_BUFFER_PID : 0;
    next_is_data1[pipe] = !next_is_data1[pipe];
    USB_BUFFER_CONTROL(pipe) = control;
    wait_cycles(SETTLING_CYCLES);
    USB_BUFFER_CONTROL(pipe) = control | USB_BUFFER_AVAILABLE;
}

void pipe_send(enum pipe pipe, const uint8_t *bytes, unsigned count)
{
    volatile uint8_t *buffer = (volatile uint8_t *)&USB_DPRAM(buffer_of(pipe));
    for (unsigned i = 0; i < count; i++) {
        buffer[i] = bytes[i];
    }
    hand_over(pipe, USB_BUFFER_FULL | count);
}

void pipe_listen(enum pipe pipe)
{
    hand_over(pipe, USB_PACKET_BYTES);
}

unsigned pipe_read(enum pipe pipe, uint8_t bytes[USB_PACKET_BYTES])
{
    const volatile uint8_t *buffer = (volatile uint8_t *)&USB_DPRAM(buffer_of(pipe));
    unsigned count = USB_BUFFER_CONTROL(pipe) & USB_BUFFER_LENGTH;
    count = count < USB_PACKET_BYTES ? count : USB_PACKET_BYTES;
    for (unsigned i = 0; i < count; i++) {
        bytes[i] = buffer[i];
    }
    return count;
}
