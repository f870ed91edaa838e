/*
 * The three analogue inputs. The ADC takes them in turn, and DMA stores its results. Each report starts both afresh,
 * so no lost conversion can pass one input off as another.
 */
#include "hardware.h"

/* 17 kHz for each input, which the 24, 48 and 96 kHz of an ESC's ripple are no multiple of. The rounds take 0.88 ms. */
enum { CONVERSION_CLOCKS = 48000 / 17 / ANALOG_COUNT, ROUNDS = 15, TO_16_BITS = 16 };

static volatile uint16_t results[ROUNDS][ANALOG_COUNT];
static uint16_t means[ANALOG_COUNT];

static void start_rounds(void)
{
    ADC_CS = ADC_CS_EN;
    while (!(ADC_CS & ADC_CS_READY)) {
    }
    while (!(ADC_FCS & ADC_FCS_EMPTY)) {
        (void)ADC_FIFO;
    }

    /* DMA counts the results that it is owed. Those just thrown away must not stay on that count, or it would read an empty FIFO. */
    DMA_CH0_DBG_CTDREQ = 0;

    /* Channel 0 chains to itself, which means to none. */
    DMA_CH0_READ_ADDR = (uintptr_t)&ADC_FIFO;
    DMA_CH0_WRITE_ADDR = (uintptr_t)results;
    DMA_CH0_TRANS_COUNT = ROUNDS * ANALOG_COUNT;
    DMA_CH0_CTRL_TRIG = DMA_CTRL_EN | DMA_CTRL_SIZE_HALFWORD | DMA_CTRL_INCR_WRITE | DMA_CTRL_TREQ_ADC;

    /* The first write goes back to input 0, wherever the last conversion left off. */
    ADC_CS = ADC_CS_EN | ADC_CS_RROBIN(BIT(ANALOG_COUNT) - 1);
    SET_BITS(ADC_CS) = ADC_CS_START_MANY;
}

void analog_start(void)
{
    /* High, this pin keeps the Pico's regulator out of its power-saving mode, whose ripple would reach the ADC's reference. */
    pin_drive_low(REGULATOR_MODE_PIN);
    SIO_GPIO_OUT_SET = BIT(REGULATOR_MODE_PIN);

    /* No pull, and no digital input. */
    for (enum analog input = 0; input < ANALOG_COUNT; input++) {
        PAD(ANALOG_PIN(input)) = PAD_OD;
    }

    restart_blocks(RESET_ADC | RESET_DMA);
    ADC_DIV = ADC_DIV_INT(CONVERSION_CLOCKS - 1);
    ADC_FCS = ADC_FCS_EN | ADC_FCS_DREQ_EN | ADC_FCS_THRESH(1);
    start_rounds();
}

void analog_collect(void)
{
    /* It waits only after a late report. If the ADC has died the watchdog ends the wait, so an old current never passes for new. */
    while (DMA_CH0_CTRL_TRIG & DMA_CTRL_BUSY) {
    }

    for (enum analog input = 0; input < ANALOG_COUNT; input++) {
        uint32_t sum = 0;
        for (unsigned round = 0; round < ROUNDS; round++) {
            sum += results[round][input];
        }
        means[input] = (uint16_t)((sum * TO_16_BITS + ROUNDS / 2) / ROUNDS);
    }
    start_rounds();
}

uint16_t port_take_analog(enum analog input)
{
    return means[input];
}
