/* Gathers the product's static variables that start as zero, for statics.c. */
SECTIONS {
  .product_statics (NOLOAD) : ALIGN(64) {
    product_statics_start = .;
    *libdisperse_common.a:*(.bss .bss.*)
    *libdisperse_coordinator.a:*(.bss .bss.*)
    *libdisperse_robot.a:*(.bss .bss.*)
    . = ALIGN(8);
    product_statics_end = .;
  }
} INSERT BEFORE .bss;
