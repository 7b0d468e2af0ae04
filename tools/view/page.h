/* The viewer as one HTML file, which loads nothing from anywhere else. */
#ifndef TOOLS_VIEW_PAGE_H
#define TOOLS_VIEW_PAGE_H

#include "common/codec.h"

#include <stdio.h>

/* With a tape, the page stands alone. With NULL, it asks its server for one. */
void page_write(FILE *out, const bytes_t *tape);

/* Whether the file is such a page, of any release. */
bool page_is_at(const char *path);

#endif
