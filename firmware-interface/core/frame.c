#include "frame.h"

#include <stdbool.h>

/* CRC-16/CCITT-FALSE. The polynomial is x^16 + x^12 + x^5 + 1, so a whole byte takes three shifts and no table. */
static uint16_t crc_of(const uint8_t *bytes, uint8_t count)
{
    uint16_t crc = 0xFFFF;
    while (count--) {
        uint8_t top = (uint8_t)(crc >> 8) ^ *bytes++;
        top ^= top >> 4;
        crc = (uint16_t)(crc << 8 ^ (uint16_t)top << 12 ^ (uint16_t)top << 5 ^ top);
    }
    return crc;
}

void frame_begin(struct frame_writer *writer, uint8_t type, uint16_t sequence)
{
    writer->length = 0;
    frame_put16(writer, 0); /* The leading zero, and room for the first COBS distance. */
    frame_put8(writer, type);
    frame_put16(writer, sequence);
}

void frame_put8(struct frame_writer *writer, uint8_t value)
{
    writer->bytes[writer->length++] = value;
}

void frame_put16(struct frame_writer *writer, uint16_t value)
{
    frame_put8(writer, (uint8_t)value);
    frame_put8(writer, (uint8_t)(value >> 8));
}

void frame_put32(struct frame_writer *writer, uint32_t value)
{
    frame_put16(writer, (uint16_t)value);
    frame_put16(writer, (uint16_t)(value >> 16));
}

void frame_finish(struct frame_writer *writer)
{
    frame_put16(writer, crc_of(writer->bytes + 2, (uint8_t)(writer->length - 2)));

    /* Under 254 bytes, COBS works in place: each zero becomes the distance to the next. */
    uint8_t distance = 1;
    for (uint8_t *at = writer->bytes + writer->length - 1; at > writer->bytes; at--, distance++) {
        if (*at == 0) {
            *at = distance;
            distance = 0;
        }
    }
    frame_put8(writer, 0);
}

static bool decode(uint8_t *block, uint8_t received, struct frame *frame)
{
    if (received < 1 + FRAME_HEADER_BYTES + FRAME_CRC_BYTES || received > 1 + FRAME_MAX_DECODED) {
        return false;
    }

    for (uint8_t at = 0; at < received;) {
        uint8_t distance = block[at];
        if (distance > received - at) {
            return false;
        }
        block[at] = 0;
        at += distance;
    }

    const uint8_t *plain = block + 1;
    uint8_t checked = (uint8_t)(received - 1 - FRAME_CRC_BYTES);
    *frame = (struct frame){plain[0], frame_get16(plain + 1), plain + FRAME_HEADER_BYTES, (uint8_t)(checked - FRAME_HEADER_BYTES)};
    return crc_of(plain, checked) == frame_get16(plain + checked);
}

enum frame_status frame_read(struct frame_reader *reader, uint8_t next, struct frame *frame)
{
    uint8_t received = reader->received;
    if (next != 0) {
        if (received < sizeof reader->block) {
            reader->block[received] = next;
        }
        if (received <= sizeof reader->block) {
            reader->received++;
        }
        return FRAME_INCOMPLETE;
    }

    reader->received = 0;
    if (received == 0) {
        return FRAME_INCOMPLETE;
    }
    return decode(reader->block, received, frame) ? FRAME_GOOD : FRAME_DAMAGED;
}
