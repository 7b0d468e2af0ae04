/* cmocka, with the headers that it needs before it. */
#ifndef TESTS_UNIT_UNIT_H
#define TESTS_UNIT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* cmocka's failures do not return, but are not declared so; abort() tells static analysis. */
#define fail_now(...) (print_error(__VA_ARGS__), print_error("\n"), fail(), abort())

#define assert_ok(succeeded, err) ((succeeded) ? (void)0 : fail_now("%s", (err)->text))

#define assert_contains(text, part)                                                                \
    (strstr((text), (part)) ? (void)0 : fail_now("\"%s\" lacks \"%s\"", (text), (part)))

#endif
