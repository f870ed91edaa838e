/* The flash holds the second-stage boot and then the program, which that copies to RAM. */
MEMORY
{
    FLASH : ORIGIN = 0x10000000, LENGTH = 2M
    RAM : ORIGIN = 0x20000000, LENGTH = 256K
}

ENTRY(boot2)

SECTIONS
{
    .boot2 : { KEEP(*(.boot2)) } > FLASH

    .program : {
        program_start = .;
        KEEP(*(.vectors))
        *(.text .text.* .rodata .rodata.* .data .data.*)
        . = ALIGN(256); /* Whole blocks of the UF2 file. */
        program_end = .;
    } > RAM AT > FLASH
    program_in_flash = LOADADDR(.program);

    .bss (NOLOAD) : {
        bss_start = .;
        *(.bss .bss.* COMMON)
        bss_end = .;
    } > RAM

    stack_top = ORIGIN(RAM) + LENGTH(RAM);

    /DISCARD/ : { *(.ARM.exidx*) }
}
