#include "tools/view/page.h"

#include "common/file.h"
#include "common/text.h"
#include "tools/view/assets.h"

#include <czmq.h>
#include <zlib.h>

static const char MARK[] = "<!-- assets -->";

static void write_base64(FILE *out, const void *data, size_t size) {
    enum { BLOCK = 3 << 14 }; /* a multiple of 3, so that only the last is padded */
    zarmour_t *armour = zarmour_new();
    for (size_t done = 0; done < size; done += BLOCK) {
        char *text = zarmour_encode(armour, (const byte *)data + done, MIN(BLOCK, size - done));
        fputs(text, out);
        zstr_free(&text);
    }
    zarmour_destroy(&armour);
}

/* An import map of data: addresses lets the scripts stay modules, with no bundler. */
static void write_modules(FILE *out) {
    const char *separator = "";
    fputs("<script type=\"importmap\">{\"imports\": {", out);
    for (const asset_t *asset = assets; asset->name; asset++) {
        if (!text_ends_with(asset->name, ".js")) continue;
        fprintf(out, "%s\n\"%s\": \"data:text/javascript;base64,", separator, asset->name);
        write_base64(out, asset->text, strlen(asset->text));
        fputc('"', out);
        separator = ",";
    }
    fputs("\n}}</script>\n", out);
}

static void write_tape(FILE *out, bytes_t tape) {
    uLongf size = compressBound(tape.size);
    uint8_t *packed = NEW_ARRAY(uint8_t, size);
    if (compress2(packed, &size, tape.data, tape.size, 3) != Z_OK) abort(); /* Out of memory. */
    fputs("<script id=\"tape\" type=\"application/octet-stream\">", out);
    write_base64(out, packed, size);
    fputs("</script>\n", out);
    free(packed);
}

static const char *asset_text(const char *name) {
    const asset_t *asset = assets;
    while (strcmp(asset->name, name) != 0) asset++;
    return asset->text;
}

/* The other sheets build on style.css, so it comes first. */
static void write_styles(FILE *out) {
    fprintf(out, "<style>\n%s", asset_text("style.css"));
    for (const asset_t *asset = assets; asset->name; asset++)
        if (text_ends_with(asset->name, ".css") && strcmp(asset->name, "style.css") != 0)
            fputs(asset->text, out);
    fputs("</style>\n", out);
}

void page_write(FILE *out, const bytes_t *tape) {
    const char *html = asset_text("index.html"), *mark = strstr(html, MARK);
    fwrite(html, 1, (size_t)(mark - html), out);
    write_styles(out);
    write_modules(out);
    if (tape) write_tape(out, *tape);
    fputs(mark + strlen(MARK), out);
}

bool page_is_at(const char *path) {
    char *start = file_read_start(path, 1 << 10);
    bool is_page = start && text_after(start, "<!doctype html>") &&
                   strstr(start, "<title>Disperse</title>\n<link rel=\"icon\" href=\"data:");
    free(start);
    return is_page;
}
