/* Loading, running, resetting and hanging the CPU. */
#include <stdlib.h>
#include <string.h>

#include <sim_hex.h>

#include "emulator.h"

enum { RAM_START = 0x100, UNTOUCHED = 0xA5, SPARE_FLASH = 0x7DF0 };

static void count_sleep(avr_t *avr, avr_cycle_count_t cycles)
{
    ((struct emulator *)avr->custom.data)->counters.asleep_cycles += 1 + cycles;
}

/* simavr's reset drops every timer, those of the wiring too. */
static void restart_wiring(struct emulator *emulator)
{
    pins_restart(emulator);
    line_restart(emulator);
}

struct emulator *emulator_open(const char *hex_path, int has_bootloader)
{
    uint32_t size, start;
    uint8_t *image = read_ihex_file(hex_path, &size, &start);
    if (image == NULL) {
        return NULL;
    }

    struct emulator *emulator = calloc(1, sizeof *emulator);
    avr_t *avr = emulator->avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    avr->frequency = 16000000;
    avr->sleep = count_sleep;
    avr->custom.data = emulator;
    avr_loadcode(avr, image, size, start);
    free(image);
    memset(avr->data + RAM_START, UNTOUCHED, avr->ramend + 1 - RAM_START);

    emulator->counters.flash_bytes = (int32_t)size;
    emulator->has_bootloader = has_bootloader;
    pins_connect(emulator);
    line_connect(emulator);
    restart_wiring(emulator);
    return emulator;
}

void emulator_close(struct emulator *emulator)
{
    avr_terminate(emulator->avr);
    free(emulator->avr);
    free(emulator);
}

void emulator_reset(struct emulator *emulator, uint64_t bootloader_cycles)
{
    avr_reset(emulator->avr);
    restart_wiring(emulator);
    emulator->held_until = emulator->avr->cycle + bootloader_cycles;
}

int emulator_run(struct emulator *emulator, uint64_t until_cycle, struct counters *counters)
{
    avr_t *avr = emulator->avr;
    if (avr->cycle < emulator->held_until && avr->cycle < until_cycle) {
        avr->cycle = until_cycle < emulator->held_until ? until_cycle : emulator->held_until;
        avr_cycle_timer_process(avr);
    }

    while (avr->cycle < until_cycle) {
        avr->run(avr);
        if (avr->state != cpu_Running && avr->state != cpu_Sleeping) {
            return 0;
        }
        if (avr->pc == 0) {
            emulator->counters.resets++;
            restart_wiring(emulator);
            if (emulator->has_bootloader) {
                avr->data[MCUSR] = 0; /* All that an Uno's bootloader leaves to see after a watchdog reset. */
            }
        }
    }

    emulator->counters.cycle = avr->cycle;
    *counters = emulator->counters;
    return 1;
}

void emulator_hang(struct emulator *emulator, int interrupts_on)
{
    avr_t *avr = emulator->avr;
    while (avr->interrupts.running_ptr > 0) {
        avr->run(avr);
    }

    uint8_t code[] = {interrupts_on ? 0x78 : 0xF8, 0x94, 0xFF, 0xCF}; /* sei or cli, and a jump to itself */
    avr_loadcode(avr, code, sizeof code, SPARE_FLASH);
    avr->pc = SPARE_FLASH;
    avr->state = cpu_Running;
}

int emulator_ram_used(const struct emulator *emulator)
{
    const avr_t *avr = emulator->avr;
    int longest_untouched = 0;
    for (int at = RAM_START, run = 0; at <= avr->ramend; at++) {
        run = avr->data[at] == UNTOUCHED ? run + 1 : 0;
        longest_untouched = run > longest_untouched ? run : longest_untouched;
    }
    return avr->ramend + 1 - RAM_START - longest_untouched;
}
