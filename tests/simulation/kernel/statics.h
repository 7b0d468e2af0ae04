/* Each process has its own copy of the product's static variables, such as the flag that a signal
 * handler sets. statics.ld says which those are. */
#ifndef TESTS_SIMULATION_KERNEL_STATICS_H
#define TESTS_SIMULATION_KERNEL_STATICS_H

typedef struct statics statics_t;

/* As a program starts with them. */
statics_t *statics_new(void);
void statics_save(statics_t *copy);
void statics_restore(const statics_t *copy);

#endif
