/* Bytes that wait for a link. Only the main loop touches them. */
#ifndef QUEUE_H
#define QUEUE_H

#include <stdint.h>

/* 25 frames of telemetry. */
enum { QUEUE_BYTES = 2048 };

/* It starts zeroed, and its indices run free. */
struct queue {
    uint32_t written;
    uint32_t read;
    uint8_t bytes[QUEUE_BYTES];
};

static inline uint32_t queue_length(const struct queue *queue)
{
    return queue->written - queue->read;
}

/* All of them, or none if that would make it longer than the limit. */
static inline void queue_put(struct queue *queue, const uint8_t *bytes, uint32_t count, uint32_t limit)
{
    if (queue_length(queue) + count <= limit) {
        uint32_t at = queue->written;
        queue->written += count;
        for (const uint8_t *end = bytes + count; bytes < end; at++) {
            queue->bytes[at % QUEUE_BYTES] = *bytes++;
        }
    }
}

static inline uint8_t queue_take(struct queue *queue)
{
    return queue->bytes[queue->read++ % QUEUE_BYTES];
}

static inline void queue_clear(struct queue *queue)
{
    queue->read = queue->written;
}

#endif
