/* A DEVSIF file as tokens, and messages that point into it. */
#ifndef DEVS_ENGINES_DEVSIF_LANGUAGE_SOURCE_H
#define DEVS_ENGINES_DEVSIF_LANGUAGE_SOURCE_H

#include "core/document/document.h"

typedef struct devsif_source {
    const char *path;
    const char *name; /* without its folder, so that generated code is the same wherever the file is */
    const char *text;
    uint64_t hash;                    /* of the text */
    const struct devsif_token *first; /* of its tokens */
} devsif_source;

typedef enum devsif_token_kind {
    DEVSIF_WORD,
    DEVSIF_NUMBER,
    DEVSIF_QUOTED,
    DEVSIF_SIGN,
    DEVSIF_END_OF_FILE,
} devsif_token_kind;

typedef struct devsif_token {
    devsif_token_kind kind;
    uint32_t line;
    const char *text;  /* without its quotes. For && and the like, the usual form: "and" */
    const char *start; /* in the source's text */
    size_t length;
    const devsif_source *source;
} devsif_token;

/* The file's tokens, of which the last is its end. NULL on failure. */
const devsif_token *devsif_scan(devs_arena *arena, const devs_data *file);

/* Refuses the token: its file, line and column, the message, and its line with a caret. */
void devsif_error_at(devs_error *error, const devsif_token *token, const char *message);

/* Puts the same around the message of an error that is already set. */
void devsif_locate_error(devs_error *error, const devsif_token *token);

#endif
