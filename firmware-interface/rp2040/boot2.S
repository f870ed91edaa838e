/*
 * The second-stage boot. The ROM copies these 256 bytes from the start of the flash to the top of RAM, checks their CRC, and runs them
 * on the ring oscillator. They map the flash with the plain read command that every chip knows, copy the program to RAM, and start it.
 * From RAM no instruction waits for the flash, so the timing does not depend on a cache.
 */
#define SSI 0x18000000
#define SSI_CTRLR0 0x00
#define SSI_CTRLR1 0x04
#define SSI_SSIENR 0x08
#define SSI_BAUDR 0x14
#define SSI_SPI_CTRLR0 0xF4
#define VTOR 0xE000ED08

#define FRAMES_OF_32_BITS (31 << 16)
#define SEND_THEN_RECEIVE (3 << 8)
#define READ_COMMAND (0x03 << 24)
#define COMMAND_OF_8_BITS (2 << 8)
#define ADDRESS_OF_24_BITS (6 << 2)

    .syntax unified
    .thumb
    .section .boot2, "ax"

    .macro store value, offset
    ldr r1, =\value
    ldr r2, =\offset
    str r1, [r0, r2]
    .endm

    .global boot2
    .thumb_func
boot2:
    /* The flash's controller takes settings only while it is off. */
    ldr r0, =SSI
    store 0, SSI_SSIENR
    store 2, SSI_BAUDR
    store (FRAMES_OF_32_BITS | SEND_THEN_RECEIVE), SSI_CTRLR0
    store 0, SSI_CTRLR1
    store (READ_COMMAND | COMMAND_OF_8_BITS | ADDRESS_OF_24_BITS), SSI_SPI_CTRLR0
    store 1, SSI_SSIENR

    ldr r0, =program_in_flash
    ldr r1, =program_start
    ldr r2, =program_end
copy:
    ldmia r0!, {r4-r7}
    stmia r1!, {r4-r7}
    cmp r1, r2
    blo copy

    /* The program begins with its vectors: the stack's top, and then where to start. */
    ldr r0, =program_start
    ldr r1, =VTOR
    str r0, [r1]
    ldr r1, [r0]
    mov sp, r1
    ldr r1, [r0, #4]
    bx r1

    .ltorg

    /* uf2.sh puts the CRC in the last four bytes. */
    .org 252
    .word 0
