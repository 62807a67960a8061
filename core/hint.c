#include "core/hint.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 96 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool same(const char *a, const char *b)
{
    return strncasecmp(a, b, 1) == 0;
}

/* Insertions, deletions, replacements and swaps of neighbours each count one. Case counts nothing. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, LONGEST);
    size_t columns = strnlen(b, LONGEST);
    size_t table[3][LONGEST + 1] = {{0}};
    for (size_t j = 0; j <= columns; j++)
        table[0][j] = j;

    for (size_t i = 1; i <= rows; i++) {
        size_t *row = table[i % 3];
        const size_t *above = table[(i + 2) % 3];
        const size_t *two_above = table[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= columns; j++) {
            row[j] = least(least(above[j], row[j - 1]) + 1, above[j - 1] + !same(a + i - 1, b + j - 1));
            if (i > 1 && j > 1 && same(a + i - 1, b + j - 2) && same(a + i - 2, b + j - 1))
                row[j] = least(row[j], two_above[j - 2] + 1);
        }
    }
    return table[rows % 3][columns];
}

/* Whether one is the other with something before a dot, or begins the other: a path or word cut short. */
static bool abbreviates(const char *part, const char *whole)
{
    size_t length = strlen(part);
    size_t rest = strlen(whole) - length;
    if (strlen(whole) <= length)
        return false;
    return (whole[rest - 1] == '.' && strcmp(whole + rest, part) == 0) ||
           (length >= 2 && strncasecmp(part, whole, length) == 0);
}

void devs_hint_offer(devs_hint *hint, const char *name)
{
    if (hint->count < DEVS_HINT_CHOICES)
        hint->choices[hint->count] = name;
    hint->count++;

    size_t distance = edit_distance(hint->wanted, name);
    if (abbreviates(hint->wanted, name) || abbreviates(name, hint->wanted))
        distance = least(distance, 1);
    if (!hint->nearest || distance < hint->distance) {
        hint->nearest = name;
        hint->distance = distance;
    }
}

const char *devs_hint_text(devs_hint *hint)
{
    hint->text[0] = '\0';
    if (hint->count == 0)
        return hint->text;

    if (hint->count == 1 || hint->count > DEVS_HINT_CHOICES ||
        hint->distance <= (strlen(hint->wanted) + 2) / 3) {
        snprintf(hint->text, sizeof hint->text, "; did you mean \"%s\"?", hint->nearest);
        return hint->text;
    }
    for (size_t i = 0; i < hint->count; i++) {
        size_t used = strlen(hint->text);
        snprintf(hint->text + used, sizeof hint->text - used, "%s%s", i ? ", " : "; choose from ",
                 hint->choices[i]);
    }
    return hint->text;
}
