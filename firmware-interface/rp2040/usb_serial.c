/* The USB controller's events, and the serial port's bytes. */
#include "queue.h"
#include "usb.h"

enum {
    DPRAM_BYTES = 4096,

    /* A host that leaves a packet this long has closed the port. What waits for it is dropped, so that it never gets old readings. */
    UNREAD_US = 100000,

    /*
     * Erratum RP2040-E15: a packet offered in the last 200 µs of a USB frame can hang the controller, on a Raspberry Pi 4.
     * The main loop may learn of a frame's start 250 µs late. A bus with no frames needs no care.
     */
    LATE_IN_FRAME_US = 550,
    NO_FRAMES_US = 1200,
};

static struct queue outgoing;
static bool may_send;
static bool packet_waits;
static bool last_packet_was_full;
static bool unread;
static uint32_t offered_at;
static uint32_t frame_began_at;

void usb_start(void)
{
    restart_blocks(RESET_USBCTRL);
    for (unsigned offset = 0; offset < DPRAM_BYTES; offset += 4) {
        USB_DPRAM(offset) = 0;
    }
    USB_MUXING = USB_MUXING_TO_PHY | USB_MUXING_SOFTCON;

    /* The Pico does not wire the bus's 5 V to the controller. */
    USB_PWR = USB_PWR_VBUS_DETECT | USB_PWR_VBUS_DETECT_OVERRIDE_EN;
    USB_MAIN_CTRL = USB_MAIN_CTRL_CONTROLLER_EN;
    USB_INTE = USB_INT_BUFF_STATUS | USB_INT_BUS_RESET | USB_INT_SETUP_REQ | USB_INT_DEV_SOF;

    /* The pull-up tells the host that a device has come. */
    USB_SIE_CTRL = USB_SIE_CTRL_EP0_INT_1BUF | USB_SIE_CTRL_PULLUP_EN;
}

void serial_close_pipe(enum pipe pipe)
{
    if (pipe == DATA_IN) {
        may_send = packet_waits = last_packet_was_full = unread = false;
        queue_clear(&outgoing);
    }
}

void serial_open_pipe(enum pipe pipe)
{
    serial_close_pipe(pipe);
    if (pipe == DATA_IN) {
        may_send = true;
    } else if (pipe == DATA_OUT) {
        pipe_listen(DATA_OUT);
    }
}

static void receive_packet(struct board *board)
{
    uint8_t packet[USB_PACKET_BYTES];
    unsigned count = pipe_read(DATA_OUT, packet);
    pipe_listen(DATA_OUT);
    for (unsigned i = 0; i < count; i++) {
        board_receive(board, LINK_USB, packet[i]);
    }
}

static bool is_late_in_frame(void)
{
    uint32_t into_frame = TIMER_TIMERAWL - frame_began_at;
    return into_frame >= LATE_IN_FRAME_US && into_frame < NO_FRAMES_US;
}

static void offer_packet(void)
{
    /* A host hands its bytes on only after a packet that is not full, be it an empty one. */
    bool is_due = queue_length(&outgoing) > 0 || last_packet_was_full;
    if (packet_waits || !is_due || is_late_in_frame()) {
        return;
    }

    uint8_t packet[USB_PACKET_BYTES];
    unsigned count = queue_length(&outgoing) < USB_PACKET_BYTES ? queue_length(&outgoing) : USB_PACKET_BYTES;
    for (unsigned i = 0; i < count; i++) {
        packet[i] = queue_take(&outgoing);
    }
    pipe_send(DATA_IN, packet, count);
    packet_waits = true;
    last_packet_was_full = count == USB_PACKET_BYTES;
    offered_at = TIMER_TIMERAWL;
}

static void serve_buffers(struct board *board)
{
    uint32_t done = USB_BUFF_STATUS;
    USB_BUFF_STATUS = done;
    if (done & BIT(CONTROL_IN)) {
        control_sent();
    }
    if (done & BIT(CONTROL_OUT)) {
        control_received();
    }
    if (done & BIT(DATA_IN)) {
        packet_waits = unread = false;
    }
    if (done & BIT(DATA_OUT)) {
        receive_packet(board);
    }
}

/* The end of one control transfer must be served before the start of the next. */
void usb_serve(struct board *board)
{
    uint32_t events = USB_INTS;
    if (events & USB_INT_DEV_SOF) {
        frame_began_at = TIMER_TIMERAWL;
        (void)USB_SOF_RD; /* Reading it ends the event. */
    }
    if (events & USB_INT_BUFF_STATUS) {
        serve_buffers(board);
    }
    if (events & USB_INT_BUS_RESET) {
        USB_SIE_STATUS = USB_SIE_STATUS_BUS_RESET;
        control_reset();
    }
    if (events & USB_INT_SETUP_REQ) {
        USB_SIE_STATUS = USB_SIE_STATUS_SETUP_REC;
        control_setup();
    }
    offer_packet();
}

void usb_send(const uint8_t *bytes, uint8_t count)
{
    unread |= packet_waits && has_come(offered_at + UNREAD_US);
    if (unread) {
        queue_clear(&outgoing);
    } else if (may_send) {
        queue_put(&outgoing, bytes, count, QUEUE_BYTES);
    }
}
