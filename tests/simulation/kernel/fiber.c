/* A context only starts a fiber. After that it jumps, as swapcontext costs a system call. */
#undef _FORTIFY_SOURCE /* It takes a jump to another stack for a fault. */

#include "tests/simulation/kernel/fiber.h"

#include "common/vec.h"

#include <setjmp.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <ucontext.h>

enum { STACK_BYTES = 1 << 19, GUARD_BYTES = 1 << 16 };

/* These are NULL without AddressSanitizer. */
__attribute__((weak)) void __sanitizer_start_switch_fiber(void **saved, const void *stack,
                                                          size_t size);
__attribute__((weak)) void __sanitizer_finish_switch_fiber(void *saved, const void **old_stack,
                                                           size_t *old_size);
__attribute__((weak)) void __asan_unpoison_memory_region(const volatile void *start, size_t size);

struct fiber {
    void (*body)(void);
    const void *stack;
    size_t stack_size;
    bool started;
    jmp_buf place;
    void *sanitizer_state;
};

static fiber_t main_fiber = {.started = true}, *current;
static VEC(fiber_t *) unused;

static const void *map_stack(void) {
    char *guard = mmap(NULL, GUARD_BYTES + STACK_BYTES, PROT_NONE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    bool mapped = guard != MAP_FAILED &&
                  mprotect(guard + GUARD_BYTES, STACK_BYTES, PROT_READ | PROT_WRITE) == 0;
    return alloc_checked(mapped ? guard + GUARD_BYTES : NULL);
}

fiber_t *fiber_new(void (*body)(void)) {
    fiber_t *fiber = unused.count ? unused.items[--unused.count] : NEW(fiber_t);
    *fiber = (fiber_t){body, fiber->stack ? fiber->stack : map_stack(), STACK_BYTES};
    if (__asan_unpoison_memory_region) __asan_unpoison_memory_region(fiber->stack, STACK_BYTES);
    return fiber;
}

void fiber_destroy(fiber_t **handle) {
    VEC_PUSH(&unused, *handle);
    *handle = NULL;
}

static void begin(void) {
    if (__sanitizer_finish_switch_fiber)
        __sanitizer_finish_switch_fiber(NULL, &main_fiber.stack, &main_fiber.stack_size);
    current->body();
}

static void enter(fiber_t *fiber) {
    static ucontext_t context;
    if (fiber->started) _longjmp(fiber->place, 1);
    fiber->started = true;
    getcontext(&context);
    context.uc_stack = (stack_t){.ss_sp = (void *)current->stack, .ss_size = current->stack_size};
    makecontext(&context, begin, 0);
    setcontext(&context);
}

static void switch_fibers(fiber_t *from, fiber_t *to) {
    if (__sanitizer_start_switch_fiber)
        __sanitizer_start_switch_fiber(&from->sanitizer_state, to->stack, to->stack_size);
    if (!_setjmp(from->place)) enter(to);
    if (__sanitizer_finish_switch_fiber)
        __sanitizer_finish_switch_fiber(from->sanitizer_state, NULL, NULL);
}

void fiber_resume(fiber_t *fiber) {
    current = fiber;
    switch_fibers(&main_fiber, fiber);
}

void fiber_yield(void) {
    switch_fibers(current, &main_fiber);
}
