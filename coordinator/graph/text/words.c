#include "coordinator/graph/text/words.h"

#include "common/alloc.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

bool word_is_integer(const char *word) {
    word += *word == '-';
    const char *end = word;
    while (*end >= '0' && *end <= '9') end++;
    return end > word && !*end;
}

int word_compare_integers(const char *a, const char *b) {
    if ((*a == '-') != (*b == '-')) return *a == '-' ? -1 : 1;
    const char *a_digits = a + strspn(a, "-0"), *b_digits = b + strspn(b, "-0");
    int order = COMPARE(strlen(a_digits), strlen(b_digits));
    if (order == 0) order = strcmp(a_digits, b_digits);
    if (order == 0) order = strcmp(a, b);
    return *a == '-' ? -order : order;
}

bool word_to_number(const char *word, double *number) {
    char copy[80], *end;
    size_t length = strspn(word, "0123456789+-.,eE");
    if (length == 0 || length >= sizeof copy || word[length]) return false;
    memcpy(copy, word, length + 1);
    char *comma = strchr(copy, ',');
    if (comma) *comma = '.';
    *number = strtod(copy, &end);
    return !*end && isfinite(*number);
}

bool word_to_whole(const char *word, word_t *digits) {
    const char *point = strpbrk(word, ".,");
    if (!point && !strcasestr(word, "e+")) return false;      /* "1e5" may be hexadecimal */
    if (point && strcmp(point + 1, "000") == 0) return false; /* "1.000" may be a thousand */
    double number;
    if (!word_to_number(word, &number) || number != floor(number) || fabs(number) > 0x1p53)
        return false;
    snprintf(digits->text, sizeof digits->text, "%lld", (long long)number);
    return true;
}

word_t word_key(const char *word) {
    word_t key = {{0}};
    for (size_t length = 0; *word && length < sizeof key.text - 1; word++) {
        unsigned char byte = (unsigned char)*word;
        if (isalnum(byte) || byte >= 0x80) key.text[length++] = (char)tolower(byte);
    }
    return key;
}

bool word_in(const char *word, const char *list) {
    size_t length = strlen(word);
    while (*list) {
        size_t span = strcspn(list, " ");
        if (span == length && strncasecmp(list, word, length) == 0) return true;
        list += span + (list[span] == ' ');
    }
    return false;
}

bool word_key_in(const char *word, const char *list) {
    word_t key = word_key(word);
    return word_in(key.text, list);
}
