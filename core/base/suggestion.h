/* The end of a message about an unknown name: the nearest valid one, or else the choices. */
#ifndef DEVS_CORE_BASE_SUGGESTION_H
#define DEVS_CORE_BASE_SUGGESTION_H

#include "core/base/error.h"

#include <stddef.h>

enum { DEVS_SUGGESTION_CHOICES = 10 };

/* Initialise with `{.wanted = name}`, offer it each valid name, and ask for the text. */
typedef struct devs_suggestion {
    const char *wanted;
    const char *nearest;
    size_t distance;
    const char *lookalike_note; /* how `nearest` differs from a name that looks the same, or NULL */
    const char *choices[DEVS_SUGGESTION_CHOICES];
    size_t count;
    char text[512];
} devs_suggestion;

void devs_suggestion_offer(devs_suggestion *suggestion, const char *name);

/* Whether a name that was offered is near enough to be a likely misspelling. */
bool devs_suggestion_is_near(const devs_suggestion *suggestion);

/* The text to append to a message, such as `; did you mean "ready"?`. Empty if no name was offered. */
const char *devs_suggestion_text(devs_suggestion *suggestion);

/* If `path` does not exist but a file in its folder has a name that looks the same, appends that suggestion
 * to the error. */
void devs_suggest_file(const char *path, devs_error *error);

#endif
