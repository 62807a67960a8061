/* A YAML or JSON document as a tree of items that remember where they were written. */
#ifndef DEVS_CORE_DOCUMENT_DOCUMENT_H
#define DEVS_CORE_DOCUMENT_DOCUMENT_H

#include "core/base/disk.h"
#include "core/base/index.h"
#include "core/document/scalar.h"

typedef enum devs_shape { DEVS_EMPTY, DEVS_SCALAR, DEVS_SEQUENCE, DEVS_MAPPING } devs_shape;

typedef struct devs_item devs_item;

typedef struct devs_entry {
    const char *key; /* NULL in a sequence */
    devs_origin origin;
    const devs_item *item;
} devs_entry;

typedef DEVS_LIST(devs_entry) devs_entries;

/* A scalar stays text until its reader says what it should be. Aliases share one item. */
struct devs_item {
    devs_shape shape;
    bool quoted;
    bool is_joined; /* one character separates it from the item before, such as a comma with no space */
    devs_origin origin;
    const char *text;
    const devs_data *data; /* the content of the file that the text names, or NULL */
    devs_entries entries;
    size_t weight; /* the items in it, with aliases expanded */
    size_t bytes;  /* the size of its text and keys, with aliases expanded */
    size_t height; /* the levels in it, with aliases expanded */
};

/* The file may be UTF-8, UTF-16 or UTF-32. */
const devs_item *devs_load_document(devs_arena *arena, const char *file);

/* Likewise, but origins name the file `name`. */
const devs_item *devs_load_document_as(devs_arena *arena, const char *file, const char *name);

/* Parses text that is not a file. Every item gets `origin` as its origin. */
const devs_item *devs_parse_document(devs_arena *arena, const char *text, devs_origin origin);

/* Converts a valid value to the item that a scenario would have for it. */
const devs_item *devs_item_from_value(devs_arena *arena, devs_value value, devs_origin origin);

/* Makes a deep copy. Origins are left out, and the content of data files is shared. */
bool devs_copy_entries(devs_arena *arena, const devs_entries *entries, devs_entries *copy);

/* How an item is written. All are laid out as JSON, and differ in how they write an unquoted scalar such as
 * .5. */
typedef enum devs_notation {
    DEVS_LITERAL_JSON, /* ".5": a string unless it is valid JSON. Fingerprints rely on this */
    DEVS_TYPED_JSON,   /* 0.5: its value in YAML. Infinity and NaN are strings */
    DEVS_PYTHON_JSON,  /* 0.5 too, but Infinity and NaN are bare, for Python's json module */
    DEVS_FLOW_YAML,    /* .5: as it was written, if quotes could change its meaning */
} devs_notation;

void devs_write_item_as(devs_buffer *buffer, const devs_item *item, devs_notation notation);

static inline void devs_write_item(devs_buffer *buffer, const devs_item *item)
{
    devs_write_item_as(buffer, item, DEVS_LITERAL_JSON);
}

/* The first scalar in it that has no quotes and is ambiguous (scalar.h), or NULL. */
const devs_item *devs_find_ambiguous_scalar(const devs_item *item);

/* NULL if there is none. */
const devs_entry *devs_find_entry(const devs_entries *entries, const char *key);

/* Replaces the entry that has the same key, or else appends. `index` belongs to the list. */
bool devs_put_entry(devs_arena *arena, devs_entries *entries, devs_index *index, devs_entry entry);

/* The value under `key`. NULL if there is none, or if `item` is not a mapping. */
const devs_item *devs_find_item(const devs_item *item, const char *key);

/* Each refuses an item that is not what it reads, calling it `what`. Quoted numbers are numbers. */
bool devs_read_text(const devs_item *item, const char *what, const char **text, devs_error *error);
bool devs_read_bool(const devs_item *item, const char *what, bool *boolean, devs_error *error);
bool devs_read_integer(const devs_item *item, const char *what, int64_t *integer, devs_error *error);
bool devs_read_unsigned(const devs_item *item, const char *what, uint64_t *integer, devs_error *error);
bool devs_read_real(const devs_item *item, const char *what, double *real, devs_error *error);
bool devs_read_time(const devs_item *item, const char *what, devs_time *time, devs_error *error);

/* Reads a list of texts as the keys of `texts`. One text may stand for a list of one, and NULL for none. */
bool devs_read_texts(devs_arena *arena, const devs_item *item, const char *what, devs_entries *texts);

/* Refuses an item that is neither of that shape nor empty. */
bool devs_expect_shape(const devs_item *item, devs_shape shape, const char *what, devs_error *error);

/* Refuses a key that is not among `keys`, which end with NULL. */
bool devs_expect_keys(const devs_item *mapping, const char *const *keys, devs_error *error);

#endif
