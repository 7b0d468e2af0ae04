/* Evens out what differs unseen from one editor to the next, so that names which look the same
 * are the same. */
#include "common/text.h"
#include "coordinator/graph/text/input.h"

void input_even_lines(char *text) {
    char *out = text + strcspn(text, "\r\xef");
    for (const char *in = out, *rest; *in;) {
        if (*in == '\r') {
            in += in[1] == '\n' ? 2 : in[1] == '\r' && in[2] == '\n' ? 3 : 1;
            *out++ = '\n';
        } else if (*in == '\xef' && (rest = text_after(in, "\ufeff"))) {
            in = rest;
        } else {
            *out++ = *in++;
        }
    }
    *out = '\0';
}

/* Returns what follows the thing that it replaced, or NULL. */
static const char *swap_spacing(const char *in, char **out) {
    static const char *const swaps[][2] = {{"\u00a0", " "}, {"\u202f", " "}, {"\u200b", ""}};
    for (size_t i = 0; i < COUNT_OF(swaps); i++) {
        const char *rest = text_after(in, swaps[i][0]);
        if (!rest) continue;
        *out = mempcpy(*out, swaps[i][1], strlen(swaps[i][1]));
        return rest;
    }
    return NULL;
}

/* macOS stores an accent apart from its letter. This joins those of European languages. */
static const char *join_accent(const char *in, char **out) {
    static const struct {
        const char *mark, *letters, *joined; /* two bytes to each joined letter */
    } accents[] = {
        {"\u0300", "AEIOUaeiou", "ÀÈÌÒÙàèìòù"},
        {"\u0301", "ACEILNORSUYZaceilnorsuyz", "ÁĆÉÍĹŃÓŔŚÚÝŹáćéíĺńóŕśúýź"},
        {"\u0302", "ACEGHIJOSUWYaceghijosuwy", "ÂĈÊĜĤÎĴÔŜÛŴŶâĉêĝĥîĵôŝûŵŷ"},
        {"\u0303", "AINOUainou", "ÃĨÑÕŨãĩñõũ"},
        {"\u0304", "AEIOUaeiou", "ĀĒĪŌŪāēīōū"},
        {"\u0306", "AEGIOUaegiou", "ĂĔĞĬŎŬăĕğĭŏŭ"},
        {"\u0307", "CEGIZcegz", "ĊĖĠİŻċėġż"},
        {"\u0308", "AEIOUYaeiouy", "ÄËÏÖÜŸäëïöüÿ"},
        {"\u030a", "AUau", "ÅŮåů"},
        {"\u030b", "OUou", "ŐŰőű"},
        {"\u030c", "CDELNRSTZcdelnrstz", "ČĎĚĽŇŘŠŤŽčďěľňřšťž"},
        {"\u0326", "STst", "ȘȚșț"},
        {"\u0327", "CGKLNRSTcgklnrst", "ÇĢĶĻŅŖŞŢçģķļņŗşţ"},
        {"\u0328", "AEIUaeiu", "ĄĘĮŲąęįų"},
    };
    for (size_t i = 0; i < COUNT_OF(accents); i++) {
        const char *rest = text_after(in, accents[i].mark);
        const char *letter = rest ? strchr(accents[i].letters, (*out)[-1]) : NULL;
        if (!letter) continue;
        *out = mempcpy(*out - 1, accents[i].joined + 2 * (letter - accents[i].letters), 2);
        return rest;
    }
    return NULL;
}

bool input_may_be_uneven(const char *text) {
    return strchr(text, '\xcc') || strstr(text, "\u00a0") || strstr(text, "\u202f") ||
           strstr(text, "\u200b");
}

bool input_normalise(char *text) {
    char *out = text;
    const char *in = text;
    while (*in) {
        const char *rest = NULL;
        if ((unsigned char)*in >= 0xc2) rest = swap_spacing(in, &out);
        if (*in == '\xcc' && !rest && out > text) rest = join_accent(in, &out);
        if (rest)
            in = rest;
        else
            *out++ = *in++;
    }
    *out = '\0';
    return out != in; /* each change makes the text shorter */
}
