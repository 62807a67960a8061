#include "core/base/suggestion.h"

#include "core/base/typography.h"

#include <dirent.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { LONGEST = 96 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool same(const char *a, const char *b)
{
    return strncasecmp(a, b, 1) == 0;
}

/* The Damerau-Levenshtein distance: insertions, deletions, replacements and swaps of neighbours each count
 * one. Letter case is ignored. */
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

/* Whether `part` is a prefix of `whole`, or the end of it after a dot: a shortened word or path. */
static bool abbreviates(const char *part, const char *whole)
{
    size_t length = strlen(part);
    size_t rest = strlen(whole) - length;
    if (strlen(whole) <= length)
        return false;
    return (whole[rest - 1] == '.' && strcmp(whole + rest, part) == 0) ||
           (length >= 2 && strncasecmp(part, whole, length) == 0);
}

static const char *find_lookalike_note(const char *wanted, const char *name)
{
    if (devs_differ_in_case_alone(wanted, name))
        return "Letter case counts";
    if (devs_differ_in_composition_alone(wanted, name))
        return "One of the two has an accent as a separate character, so copy the name";
    return NULL;
}

void devs_suggestion_offer(devs_suggestion *suggestion, const char *name)
{
    if (suggestion->count < DEVS_SUGGESTION_CHOICES)
        suggestion->choices[suggestion->count] = name;
    suggestion->count++;

    const char *lookalike_note = find_lookalike_note(suggestion->wanted, name);
    size_t distance = lookalike_note ? 0 : edit_distance(suggestion->wanted, name);
    if (abbreviates(suggestion->wanted, name) || abbreviates(name, suggestion->wanted))
        distance = least(distance, 1);
    if (!suggestion->nearest || distance < suggestion->distance) {
        suggestion->nearest = name;
        suggestion->distance = distance;
        suggestion->lookalike_note = lookalike_note;
    }
}

bool devs_suggestion_is_near(const devs_suggestion *suggestion)
{
    return suggestion->nearest && suggestion->distance <= (strlen(suggestion->wanted) + 2) / 3;
}

const char *devs_suggestion_text(devs_suggestion *suggestion)
{
    suggestion->text[0] = '\0';
    if (suggestion->count == 0)
        return suggestion->text;

    if (devs_typographic_quote(suggestion->wanted))
        return "; remove the typographic quotes";
    if (suggestion->count == 1 || suggestion->count > DEVS_SUGGESTION_CHOICES ||
        devs_suggestion_is_near(suggestion)) {
        snprintf(suggestion->text, sizeof suggestion->text, "; did you mean \"%s\"?%s%s", suggestion->nearest,
                 suggestion->lookalike_note ? " " : "",
                 suggestion->lookalike_note ? suggestion->lookalike_note : "");
        return suggestion->text;
    }
    for (size_t i = 0; i < suggestion->count; i++) {
        size_t used = strlen(suggestion->text);
        snprintf(suggestion->text + used, sizeof suggestion->text - used, "%s%s", i ? ", " : "; choose from ",
                 suggestion->choices[i]);
    }
    return suggestion->text;
}

void devs_suggest_file(const char *path, devs_error *error)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    char above[PATH_MAX];
    snprintf(above, sizeof above, "%.*s.", (int)(name - path), path);
    DIR *folder = access(path, F_OK) != 0 ? opendir(above) : NULL;
    if (!folder)
        return;

    devs_suggestion suggestion = {.wanted = name};
    for (const struct dirent *entry = NULL; !suggestion.lookalike_note && (entry = readdir(folder));)
        if (find_lookalike_note(name, entry->d_name))
            devs_suggestion_offer(&suggestion, entry->d_name);
    if (suggestion.lookalike_note)
        devs_error_append(error, "%s", devs_suggestion_text(&suggestion));
    closedir(folder);
}
