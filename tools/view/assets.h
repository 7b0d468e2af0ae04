/* The files of page/, which the build puts into the program. */
#ifndef TOOLS_VIEW_ASSETS_H
#define TOOLS_VIEW_ASSETS_H

typedef struct {
    const char *name, *text;
} asset_t;

extern const asset_t assets[]; /* ends with {0} */

#endif
