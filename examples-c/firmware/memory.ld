/* A part with 128 KiB of each. The link fails if the program outgrows either. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 128K
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 128K
}
ENTRY(reset)

SECTIONS {
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) . = ALIGN(4); } > FLASH
  /* The stack lies lowest, so that an overflow faults and overwrites nothing. */
  .stack (NOLOAD) : { stack_bottom = .; . += 5K; stack_top = .; } > RAM
  .data : { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > RAM AT > FLASH
  data_image = LOADADDR(.data);
  .bss (NOLOAD) : { *(.bss*) *(COMMON) bss_end = .; } > RAM
  /DISCARD/ : { *(.ARM.exidx*) }
}
