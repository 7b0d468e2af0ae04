/* Coroutines, each on a stack of its own. Only the main stack resumes them. */
#ifndef TESTS_SIMULATION_KERNEL_FIBER_H
#define TESTS_SIMULATION_KERNEL_FIBER_H

typedef struct fiber fiber_t;

/* `body` must not return. */
fiber_t *fiber_new(void (*body)(void));
/* At any point of its work. A fiber that destroys itself must yield next. */
void fiber_destroy(fiber_t **handle);

/* Returns when the fiber yields. */
void fiber_resume(fiber_t *fiber);
void fiber_yield(void);

#endif
