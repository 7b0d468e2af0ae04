#include "common/error.h"

#include <stdarg.h>
#include <stdio.h>

void err_set(err_t *err, const char *format, ...) {
    err_t fresh; /* An argument may be the old text. */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.text, sizeof fresh.text, format, arguments);
    va_end(arguments);
    *err = fresh;
}

void err_wrap(err_t *err, const char *format, ...) {
    char context[sizeof err->text / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    err_set(err, "%s: %s", context, err->text);
}
