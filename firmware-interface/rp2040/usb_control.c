/* Endpoint 0: the descriptors, and the requests of USB 2.0 chapter 9 and of the serial class. Any other request is stalled. */
#include <stddef.h>

#include "usb.h"

#define WORD(value) ((value) & 0xFF), ((value) >> 8)

enum descriptor_type { DEVICE = 1, CONFIGURATION = 2, STRING = 3, INTERFACE = 4, ENDPOINT = 5, CLASS_INTERFACE = 0x24 };
enum { CLASS_COMMUNICATIONS = 2, SUBCLASS_ACM = 2, CLASS_DATA = 10, CONFIGURATION_BYTES = 67, LINE_CODING_BYTES = 7 };
enum { STRING_LANGUAGES, STRING_MAKER, STRING_PRODUCT };

/* Raspberry Pi's vendor number, and its product number for an RP2040 that is a plain serial port. */
static const uint8_t device[] = {
    18, DEVICE, WORD(0x0200), CLASS_COMMUNICATIONS, SUBCLASS_ACM, 0, USB_PACKET_BYTES,
    WORD(0x2E8A), WORD(0x000A), WORD(0x0200), STRING_MAKER, STRING_PRODUCT, 0, 1,
};

static const uint8_t configuration[] = {
    9, CONFIGURATION, WORD(CONFIGURATION_BYTES), 2, 1, 0, 0x80, 125, /* Two interfaces, and 250 mA from the bus. */

    9, INTERFACE, 0, 0, 1, CLASS_COMMUNICATIONS, SUBCLASS_ACM, 0, 0,
    5, CLASS_INTERFACE, 0, WORD(0x0110), /* The class's version. */
    5, CLASS_INTERFACE, 1, 0, 1,         /* No calls to manage. */
    4, CLASS_INTERFACE, 2, 2,            /* It takes the line's coding and state. */
    5, CLASS_INTERFACE, 6, 0, 1,         /* Interface 0 controls interface 1. */
    7, ENDPOINT, ENDPOINT_ADDRESS(NOTIFICATION_IN), TRANSFER_INTERRUPT, WORD(16), 255,

    9, INTERFACE, 1, 0, 2, CLASS_DATA, 0, 0, 0,
    7, ENDPOINT, ENDPOINT_ADDRESS(DATA_OUT), TRANSFER_BULK, WORD(USB_PACKET_BYTES), 0,
    7, ENDPOINT, ENDPOINT_ADDRESS(DATA_IN), TRANSFER_BULK, WORD(USB_PACKET_BYTES), 0,
};
_Static_assert(sizeof configuration == CONFIGURATION_BYTES, "The descriptor states its own length.");

/* The length counts the two bytes before the characters, and not the two that end a C string. */
#define STRING_DESCRIPTOR(name, text) \
    static const struct { uint8_t length, type; uint16_t characters[sizeof u"" text / 2]; } name = {sizeof u"" text, STRING, u"" text}
STRING_DESCRIPTOR(languages, "\x0409");
STRING_DESCRIPTOR(maker, "HilBench");
STRING_DESCRIPTOR(product, "Pico bench board");

/* A request's type, with its direction and recipient, and then its number. */
enum request {
    GET_DEVICE_STATUS = 0x8000,
    GET_INTERFACE_STATUS = 0x8100,
    GET_ENDPOINT_STATUS = 0x8200,
    CLEAR_ENDPOINT_HALT = 0x0201,
    SET_ENDPOINT_HALT = 0x0203,
    SET_ADDRESS = 0x0005,
    GET_DESCRIPTOR = 0x8006,
    GET_CONFIGURATION = 0x8008,
    SET_CONFIGURATION = 0x0009,
    GET_INTERFACE = 0x810A,
    SET_INTERFACE = 0x010B,
    SET_LINE_CODING = 0x2120,
    GET_LINE_CODING = 0xA121,
    SET_CONTROL_LINE_STATE = 0x2122,
};

static struct {
    uint16_t request;
    uint16_t value;
    uint16_t index;
    uint16_t length;
} setup;

static struct {
    const uint8_t *next;
    unsigned left;
    bool needs_short_packet;
} answer;

static uint8_t configured;

/* It changes nothing, but a host may read back what it set. It starts as 1,000,000 baud, 8N1. */
static uint8_t line_coding[LINE_CODING_BYTES] = {0x40, 0x42, 0x0F, 0, 0, 0, 8};

static void send_next_packet(void)
{
    unsigned count = answer.left < USB_PACKET_BYTES ? answer.left : USB_PACKET_BYTES;
    pipe_send(CONTROL_IN, answer.next, count);
    answer.next += count;
    answer.left -= count;
    answer.needs_short_packet &= count == USB_PACKET_BYTES;
}

static bool acknowledge(void)
{
    pipe_send(CONTROL_IN, NULL, 0);
    return true;
}

static bool answer_with(const void *bytes, unsigned count)
{
    if (setup.length == 0) {
        return acknowledge();
    }

    answer.next = bytes;
    answer.left = count < setup.length ? count : setup.length;
    answer.needs_short_packet = count < setup.length;
    send_next_packet();

    /* The host may go on to the status stage before it has read all. */
    pipe_listen(CONTROL_OUT);
    return true;
}

static bool answer_with_number(uint8_t number, unsigned count)
{
    static uint8_t bytes[2];
    bytes[0] = number;
    return answer_with(bytes, count);
}

static bool send_descriptor(void)
{
    switch (setup.value) {
    case DEVICE << 8:
        return answer_with(device, sizeof device);
    case CONFIGURATION << 8:
        return answer_with(configuration, sizeof configuration);
    case STRING << 8 | STRING_LANGUAGES:
        return answer_with(&languages, languages.length);
    case STRING << 8 | STRING_MAKER:
        return answer_with(&maker, maker.length);
    case STRING << 8 | STRING_PRODUCT:
        return answer_with(&product, product.length);
    default:
        return false;
    }
}

static void restart_pipe(enum pipe pipe)
{
    pipe_reset(pipe);
    if (configured) {
        pipe_enable(pipe, pipe == NOTIFICATION_IN ? TRANSFER_INTERRUPT : TRANSFER_BULK);
        serial_open_pipe(pipe);
    } else {
        pipe_disable(pipe);
        serial_close_pipe(pipe);
    }
}

static void restart_interface(unsigned interface)
{
    if (interface == 0) {
        restart_pipe(NOTIFICATION_IN);
    } else {
        restart_pipe(DATA_IN);
        restart_pipe(DATA_OUT);
    }
}

static void configure(uint8_t value)
{
    configured = value;
    restart_interface(0);
    restart_interface(1);
}

static bool serve_endpoint_request(void)
{
    enum pipe pipe = (setup.index & 0x0F) * 2 + !(setup.index & 0x80);
    if (pipe == CONTROL_IN || pipe == CONTROL_OUT) {
        return setup.request == GET_ENDPOINT_STATUS ? answer_with_number(0, 2) : setup.request == CLEAR_ENDPOINT_HALT && acknowledge();
    }
    if (!configured || (pipe != NOTIFICATION_IN && pipe != DATA_IN && pipe != DATA_OUT)) {
        return false;
    }

    if (setup.request == GET_ENDPOINT_STATUS) {
        return answer_with_number(pipe_is_stalled(pipe), 2);
    }
    if (setup.request == CLEAR_ENDPOINT_HALT) {
        restart_pipe(pipe);
    } else {
        serial_close_pipe(pipe);
        pipe_reset(pipe);
        pipe_stall(pipe);
    }
    return acknowledge();
}

static bool serve_request(void)
{
    switch (setup.request) {
    case GET_DESCRIPTOR:
        return send_descriptor();
    case GET_DEVICE_STATUS:
    case GET_INTERFACE_STATUS:
        return answer_with_number(0, 2);
    case GET_CONFIGURATION:
        return answer_with_number(configured, 1);
    case GET_INTERFACE:
        return answer_with_number(0, 1);
    case GET_LINE_CODING:
        return answer_with(line_coding, sizeof line_coding);
    case GET_ENDPOINT_STATUS:
    case CLEAR_ENDPOINT_HALT:
    case SET_ENDPOINT_HALT:
        return serve_endpoint_request();
    case SET_ADDRESS:
    case SET_CONTROL_LINE_STATE:
        return acknowledge();
    case SET_CONFIGURATION:
        if (setup.value > 1) {
            return false;
        }
        configure((uint8_t)setup.value);
        return acknowledge();
    case SET_INTERFACE:
        if (setup.value != 0 || setup.index > 1) {
            return false;
        }
        restart_interface(setup.index);
        return acknowledge();
    case SET_LINE_CODING:
        if (setup.length != LINE_CODING_BYTES) {
            return false;
        }
        pipe_listen(CONTROL_OUT);
        return true;
    default:
        return false;
    }
}

static void drop_transfer(void)
{
    pipe_reset(CONTROL_IN);
    pipe_reset(CONTROL_OUT);
    answer.left = 0;
    answer.needs_short_packet = false;
}

void control_reset(void)
{
    USB_ADDR_ENDP = 0;
    drop_transfer();
    configure(0);
}

void control_setup(void)
{
    uint32_t first = USB_DPRAM(0), second = USB_DPRAM(4);
    setup.request = (uint16_t)(first << 8 | (first >> 8 & 0xFF));
    setup.value = (uint16_t)(first >> 16);
    setup.index = (uint16_t)second;
    setup.length = (uint16_t)(second >> 16);
    drop_transfer();

    /* Some hosts address the line's state to the device, not to its interface. */
    enum { TO_INTERFACE = 0x0100 };
    if ((setup.request | TO_INTERFACE) == SET_CONTROL_LINE_STATE) {
        setup.request = SET_CONTROL_LINE_STATE;
    }

    if (!serve_request()) {
        pipe_stall(CONTROL_IN);
        pipe_stall(CONTROL_OUT);
    }
}

void control_sent(void)
{
    /* The request is acknowledged under the old address. */
    if (setup.request == SET_ADDRESS) {
        USB_ADDR_ENDP = setup.value & 0x7F;
    } else if (answer.left > 0 || answer.needs_short_packet) {
        send_next_packet();
    }
}

void control_received(void)
{
    if (setup.request == SET_LINE_CODING) {
        uint8_t packet[USB_PACKET_BYTES];
        unsigned count = pipe_read(CONTROL_OUT, packet);
        for (unsigned i = 0; i < count && i < LINE_CODING_BYTES; i++) {
            line_coding[i] = packet[i];
        }
        acknowledge();
    }
}
