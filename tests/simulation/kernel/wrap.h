/* Substitution at link time. After WRAP(f), the product's calls of f from other files reach
 * __wrap_f, and __real_f is the original. The build finds these lines, and tells the linker. */
#ifndef TESTS_SIMULATION_KERNEL_WRAP_H
#define TESTS_SIMULATION_KERNEL_WRAP_H

#define WRAP(function) __typeof__(function) __real_##function, __wrap_##function

#endif
