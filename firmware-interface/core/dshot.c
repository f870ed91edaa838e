#include "dshot.h"

#include "messages.h"

enum {
    STOP = 0,
    EXTENDED_TELEMETRY_ON = 13,
    LAST_COMMAND = 47,
    REPLY_BITS = 21,
    LONGEST_RUN_BITS = 3,
    STILL_VALUE = 0xFFF,
    NO_CODE = 0,
};

static uint8_t xor_of_nibbles(uint16_t word)
{
    word ^= word >> 8;
    return (word ^ word >> 4) & 0xF;
}

/* The inverted checksum is what asks an ESC for a reply. */
static uint16_t frame_of(uint16_t value, bool telemetry_bit)
{
    uint16_t fields = (uint16_t)(value << 1 | telemetry_bit);
    return (uint16_t)(fields << 4 | (xor_of_nibbles(fields) ^ 0xF));
}

uint16_t dshot_throttle_frame(uint16_t throttle)
{
    bool turns = throttle >= 1 && throttle <= MAX_DSHOT_THROTTLE;
    return frame_of(turns ? LAST_COMMAND + throttle : STOP, false);
}

uint16_t dshot_extended_telemetry_frame(void)
{
    return frame_of(EXTENDED_TELEMETRY_ON, true);
}

/* The word is not 0. Runs are short, and a Cortex-M0+ has no instruction for this. */
static unsigned leading_zeros(uint32_t word)
{
    static const uint8_t of_nibble[16] = {4, 3, 2, 2, 1, 1, 1, 1};
    unsigned zeros = 0;
    for (; word >> 28 == 0; word <<= 4) {
        zeros += 4;
    }
    return zeros + of_nibble[word >> 28];
}

static unsigned nearest_bits(unsigned samples)
{
    return (3 * samples + DSHOT_SAMPLES_IN_3_BITS / 2) / DSHOT_SAMPLES_IN_3_BITS;
}

/* A change of level is a 1, so a run of n bits is a 1 and n - 1 zeros. */
static uint32_t with_run(uint32_t code, unsigned bits)
{
    return (code << 1 | 1) << (bits - 1);
}

/* The reply's 21 bits, or NO_CODE. Each run is rounded by itself, so an error of the ESC's clock does not add up. */
static uint32_t code_of(const struct dshot_samples *samples)
{
    uint32_t code = 0;
    unsigned bits_left = REPLY_BITS;
    bool high = false;

    /* The fall itself was sample 0. */
    unsigned run_began = 0;
    for (unsigned i = 0; i < samples->count; i++) {
        uint32_t word = samples->words[i];
        uint32_t changes = word ^ (word >> 1 | (uint32_t)high << 31);
        for (unsigned at = 32 * i + 1; changes != 0; at++, changes <<= 1) {
            unsigned unchanged = leading_zeros(changes);
            at += unchanged;
            changes <<= unchanged;

            unsigned bits = nearest_bits(at - run_began);
            if (high && bits >= bits_left) {
                return with_run(code, bits_left);
            }
            if (bits == 0 || bits > LONGEST_RUN_BITS || bits > bits_left) {
                return NO_CODE;
            }
            code = with_run(code, bits);
            bits_left -= bits;
            if (bits_left == 0) {
                return code;
            }
            run_began = at;
            high = !high;
        }
    }

    /* A last run that is high has no end, for the line idles high. */
    bool ends_high = high && nearest_bits(32U * samples->count + 1 - run_began) >= bits_left;
    return ends_high ? with_run(code, bits_left) : NO_CODE;
}

/* Each 5 bits stand for a nibble (GCR). False if they stand for none, or the checksum is wrong. */
static bool read_value(uint32_t code, uint16_t *value)
{
    enum { VALID = 0x10 };
    static const uint8_t nibbles[32] = {
        [0x19] = VALID | 0x0, [0x1B] = VALID | 0x1, [0x12] = VALID | 0x2, [0x13] = VALID | 0x3,
        [0x1D] = VALID | 0x4, [0x15] = VALID | 0x5, [0x16] = VALID | 0x6, [0x17] = VALID | 0x7,
        [0x1A] = VALID | 0x8, [0x09] = VALID | 0x9, [0x0A] = VALID | 0xA, [0x0B] = VALID | 0xB,
        [0x1E] = VALID | 0xC, [0x0D] = VALID | 0xD, [0x0E] = VALID | 0xE, [0x0F] = VALID | 0xF,
    };
    uint16_t word = 0;
    for (int shift = 15; shift >= 0; shift -= 5) {
        uint8_t nibble = nibbles[code >> shift & 0x1F];
        if (!(nibble & VALID)) {
            return false;
        }
        word = (uint16_t)(word << 4 | (nibble & 0xF));
    }
    *value = word >> 4;
    return xor_of_nibbles(word) == 0xF;
}

/* An ESC without power pulls the line low for good. That is no reply. */
static bool holds_a_pulse(const struct dshot_samples *samples)
{
    uint32_t highs = 0;
    for (unsigned i = 0; i < samples->count; i++) {
        highs |= samples->words[i];
    }
    return highs != 0;
}

struct dshot_reply dshot_read_reply(const struct dshot_samples *samples)
{
    uint16_t value;
    if (!holds_a_pulse(samples)) {
        return (struct dshot_reply){.kind = DSHOT_MISSING};
    }
    if (!read_value(code_of(samples), &value) || value == 0) {
        return (struct dshot_reply){.kind = DSHOT_BAD};
    }
    if (value == STILL_VALUE) {
        return (struct dshot_reply){.kind = DSHOT_STILL};
    }

    /* A period has a 3-bit exponent and a 9-bit mantissa. It is never shifted further than it must be, and that leaves these codes free. */
    uint8_t top_nibble = (uint8_t)(value >> 8);
    if (top_nibble != 0 && top_nibble % 2 == 0) {
        return (struct dshot_reply){.kind = DSHOT_EXTENDED, .extended_type = top_nibble, .extended_value = (uint8_t)value};
    }
    return (struct dshot_reply){.kind = DSHOT_PERIOD, .period_us = (uint16_t)((value & 0x1FF) << (value >> 9))};
}
