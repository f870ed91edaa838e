/* Resets, clocks, pins and sleep. */
#include "hardware.h"

#define WAKING_IRQS (BIT(IRQ_TIMER_0) | BIT(IRQ_USBCTRL) | BIT(IRQ_UART0))

enum { CRYSTAL_MHZ = 12, VCO_MHZ = 1200, CRYSTAL_START_US = 6000 };

void restart_blocks(uint32_t blocks)
{
    SET_BITS(RESETS_RESET) = blocks;
    CLEAR_BITS(RESETS_RESET) = blocks;
    while ((RESETS_RESET_DONE & blocks) != blocks) {
    }
}

static void start_pll(uintptr_t pll, uint32_t first_divider, uint32_t second_divider)
{
    PLL_FBDIV_INT(pll) = VCO_MHZ / CRYSTAL_MHZ;
    CLEAR_BITS(PLL_PWR(pll)) = PLL_PWR_PD | PLL_PWR_VCOPD;
    while (!(PLL_CS(pll) & PLL_CS_LOCK)) {
    }
    PLL_PRIM(pll) = PLL_PRIM_POSTDIV1(first_divider) | PLL_PRIM_POSTDIV2(second_divider);
    CLEAR_BITS(PLL_PWR(pll)) = PLL_PWR_POSTDIVPD;
}

static void switch_system_clock(uint32_t source)
{
    CLK_SYS_CTRL = source;
    while (CLK_SYS_SELECTED != BIT(source)) {
    }
}

/* After a reset every divider is 1, and every auxiliary source is the one wanted here. */
void clocks_start(void)
{
    XOSC_STARTUP = CRYSTAL_START_US * CRYSTAL_MHZ / 256;
    XOSC_CTRL = XOSC_ENABLE | XOSC_RANGE_1_15MHZ;
    while (!(XOSC_STATUS & XOSC_STABLE)) {
    }
    CLK_REF_CTRL = CLK_REF_SRC_XOSC;
    while (CLK_REF_SELECTED != BIT(CLK_REF_SRC_XOSC)) {
    }

    /* The processor must not run from a PLL while that restarts. */
    switch_system_clock(CLK_SYS_SRC_REF);
    restart_blocks(RESET_PLL_SYS | RESET_PLL_USB);
    start_pll(PLL_SYS, 5, VCO_MHZ / 5 / CLOCK_MHZ);
    start_pll(PLL_USB, 5, 5); /* 48 MHz, for USB and the ADC. */
    switch_system_clock(CLK_SYS_SRC_AUX);
    CLK_PERI_CTRL = CLK_CTRL_ENABLE;
    CLK_USB_CTRL = CLK_CTRL_ENABLE;
    CLK_ADC_CTRL = CLK_CTRL_ENABLE;

    /* The watchdog's microsecond is also the timer's. */
    WATCHDOG_TICK = WATCHDOG_TICK_ENABLE | CRYSTAL_MHZ;
    restart_blocks(RESET_TIMER | RESET_IO_BANK0 | RESET_PADS_BANK0);
    TIMER_INTE = TIMER_INT_ALARM_0;
}

void pin_connect(unsigned pin, enum pin_function function, uint32_t pull)
{
    PAD(pin) = PAD_IE | PAD_SCHMITT | PAD_DRIVE_4MA | pull;
    GPIO_CTRL(pin) = function;
}

void pin_drive_low(unsigned pin)
{
    SIO_GPIO_OUT_CLR = BIT(pin);
    SIO_GPIO_OE_SET = BIT(pin);
    pin_connect(pin, FUNCTION_SIO, PAD_PDE);
}

/* The cause stays for the main loop to serve, so the interrupts must be masked until it sleeps again. */
void wake_handler(void)
{
    NVIC_ICER = WAKING_IRQS;
    __asm__ volatile("sev");
}

/* It returns sooner if a link needs serving. */
void sleep_until(uint32_t time_us)
{
    TIMER_INTR = TIMER_INT_ALARM_0;
    TIMER_ALARM0 = time_us;

    /* An alarm fires only at its very microsecond, so one that is set too late never does. */
    if (has_come(time_us)) {
        return;
    }

    NVIC_ICPR = WAKING_IRQS;
    NVIC_ISER = WAKING_IRQS;
    while (NVIC_ISER & WAKING_IRQS) {
        __asm__ volatile("wfe");
    }
}
