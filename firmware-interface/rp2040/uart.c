/* The UART. Its FIFO holds 32 bytes, and wakes the main loop at 8 or when the line falls idle. That leaves the loop 240 µs to come. */
#include "hardware.h"
#include "queue.h"

/* The divider is in 64ths, and the UART takes 16 of its periods for a bit, at 1,000,000 baud. */
enum { DIVIDER = 64 * CLOCK_MHZ / 16, FIFO_BYTES = 32 };

/* A flood of HELLO asks for more than the line can carry. Frames are then dropped, not delayed. */
enum { MAX_WAITING_BYTES = 2 * FRAME_MAX_ENCODED };

static struct queue outgoing;

void uart_start(void)
{
    restart_blocks(RESET_UART0);
    UART_IBRD = DIVIDER / 64;
    UART_FBRD = DIVIDER % 64;
    UART_LCR_H = UART_LCR_H_WLEN_8 | UART_LCR_H_FEN; /* This write also makes the divider count. */
    UART_IFLS = UART_IFLS_RX_QUARTER | UART_IFLS_TX_HALF;
    UART_CR = UART_CR_UARTEN | UART_CR_TXE | UART_CR_RXE;
    pin_connect(UART_TX_PIN, FUNCTION_UART, PAD_PUE);
    pin_connect(UART_RX_PIN, FUNCTION_UART, PAD_PUE); /* Keeps an unplugged line idle. */
}

void uart_serve(struct board *board)
{
    /* A byte that came wrong or was lost makes its frame fail the CRC. */
    for (unsigned count = 0; count < FIFO_BYTES && !(UART_FR & UART_FR_RXFE); count++) {
        board_receive(board, LINK_UART, (uint8_t)UART_DR);
    }

    while (queue_length(&outgoing) > 0 && !(UART_FR & UART_FR_TXFF)) {
        UART_DR = queue_take(&outgoing);
    }

    /* The interrupt comes only as the FIFO drains through its level. With bytes left over it is full, so that will happen. */
    UART_IMSC = UART_IMSC_RXIM | UART_IMSC_RTIM | (queue_length(&outgoing) > 0 ? UART_IMSC_TXIM : 0);
}

void uart_send(const uint8_t *bytes, uint8_t count)
{
    queue_put(&outgoing, bytes, count, MAX_WAITING_BYTES);
}
