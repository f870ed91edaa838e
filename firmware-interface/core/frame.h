/* The framing of protocol.md: 00, COBS(type, sequence, payload, CRC), 00. */
#ifndef FRAME_H
#define FRAME_H

#include <stdint.h>

#include "version.h"

enum {
    FRAME_HEADER_BYTES = 3,
    FRAME_CRC_BYTES = 2,
    FRAME_MAX_ENCODED = FRAME_MAX_DECODED + 3,
};

/* A frame to send: begin it, put its fields, and finish it. */
struct frame_writer {
    uint8_t length;
    uint8_t bytes[FRAME_MAX_ENCODED];
};

void frame_begin(struct frame_writer *writer, uint8_t type, uint16_t sequence);
void frame_put8(struct frame_writer *writer, uint8_t value);
void frame_put16(struct frame_writer *writer, uint16_t value);
void frame_put32(struct frame_writer *writer, uint32_t value);
void frame_finish(struct frame_writer *writer);

/* It starts zeroed. */
struct frame_reader {
    uint8_t received;
    uint8_t block[FRAME_MAX_DECODED + 1];
};

/* The payload lies in the reader, and lasts until its next byte. */
struct frame {
    uint8_t type;
    uint16_t sequence;
    const uint8_t *payload;
    uint8_t payload_bytes;
};

enum frame_status { FRAME_INCOMPLETE, FRAME_DAMAGED, FRAME_GOOD };

enum frame_status frame_read(struct frame_reader *reader, uint8_t next, struct frame *frame);

static inline uint16_t frame_get16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] | (uint16_t)bytes[1] << 8);
}

static inline uint32_t frame_get32(const uint8_t *bytes)
{
    return frame_get16(bytes) | (uint32_t)frame_get16(bytes + 2) << 16;
}

#endif
