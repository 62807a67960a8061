/* Builds a document from libyaml's events. libyaml's own loader is not used, because it lets
 * duplicate keys, endless aliases and any depth through. */
#include "core/base/encoding.h"
#include "core/base/file.h"
#include "core/base/index.h"
#include "core/document/document.h"
#include "core/document/typos.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { DEEPEST = 1000, MOST_ITEMS = 50000000, MOST_MERGED = 1000000, LARGEST_FILE = 256 << 20 };

typedef struct anchor {
    const char *name;
    const devs_item *item;
} anchor;

typedef struct reader {
    devs_arena *arena;
    devs_origin origin;
    bool counts_lines;
    const char *text;
    size_t length;
    size_t tabbed_item; /* from devs_find_tabbed_item */
    yaml_parser_t parser;
    yaml_event_t event;   /* the current one */
    yaml_mark_t last_end; /* of the last event that took up any text */
    size_t merged;        /* entries that merge keys have copied */
    DEVS_LIST(anchor) anchors;
    devs_index anchor_index;
    DEVS_LIST(const devs_entry *) sorted;
} reader;

static const devs_item *read_item(reader *self, size_t depth);

static devs_origin at_line(const reader *self, size_t from_zero)
{
    return self->counts_lines ? (devs_origin){self->origin.source, (uint32_t)from_zero + 1} : self->origin;
}

static bool refuse_encoding(const reader *self)
{
    size_t line = 0;
    for (size_t i = 0; i < self->parser.problem_offset && i < self->length; i++)
        line += self->text[i] == '\n';
    return DEVS_REFUSE(self->arena->error, at_line(self, line),
                       "this is not text in UTF-8 (%s); save it as UTF-8", self->parser.problem);
}

static bool refuse_syntax(const reader *self)
{
    const yaml_parser_t *parser = &self->parser;
    devs_error *error = self->arena->error;
    if (parser->error == YAML_MEMORY_ERROR)
        return DEVS_FAIL(error, "out of memory");
    if (parser->error == YAML_READER_ERROR)
        return refuse_encoding(self);

    devs_origin origin = at_line(self, parser->problem_mark.line);
    size_t line = 0;
    const char *typo = devs_find_typo(parser, self->text, &line);
    if (typo)
        return DEVS_REFUSE(error, at_line(self, line), "%s", typo);
    if (parser->context && self->counts_lines)
        return DEVS_REFUSE(error, origin, "invalid YAML: %s, %s from line %zu", parser->problem,
                           parser->context, parser->context_mark.line + 1);
    return DEVS_REFUSE(error, origin, "invalid YAML: %s", parser->problem);
}

static bool advance(reader *self)
{
    if (self->event.end_mark.index > self->event.start_mark.index)
        self->last_end = self->event.end_mark;
    yaml_event_delete(&self->event);
    return yaml_parser_parse(&self->parser, &self->event) || refuse_syntax(self);
}

/* A standard YAML tag decides a scalar's type, whatever its quotes. An application's tags are ignored. */
static void apply_tag(devs_item *item, const char *tag)
{
    if (strcmp(tag, YAML_STR_TAG) == 0 || strcmp(tag, "!") == 0)
        item->quoted = true;
    else if (strcmp(tag, YAML_INT_TAG) == 0 || strcmp(tag, YAML_FLOAT_TAG) == 0 ||
             strcmp(tag, YAML_BOOL_TAG) == 0 || strcmp(tag, YAML_NULL_TAG) == 0)
        item->quoted = false;
}

static bool read_scalar(reader *self, devs_item *item)
{
    static const char *const nulls[] = {"", "~", "null", "Null", "NULL"};
    const char *text = (const char *)self->event.data.scalar.value;
    if (strlen(text) != self->event.data.scalar.length)
        return DEVS_REFUSE(self->arena->error, item->origin, "text cannot contain a NUL character");

    item->shape = DEVS_SCALAR;
    item->bytes = self->event.data.scalar.length;
    item->quoted = self->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    if (!item->quoted && self->event.start_mark.line < self->tabbed_item &&
        self->tabbed_item <= self->event.end_mark.line)
        return DEVS_REFUSE(self->arena->error, at_line(self, self->tabbed_item), DEVS_TAB_TYPO);

    const char *tag = self->event.data.scalar.tag ? (const char *)self->event.data.scalar.tag : "";
    apply_tag(item, tag);
    for (size_t i = 0; i < DEVS_COUNT(nulls) && !item->quoted; i++)
        if (strcmp(text, nulls[i]) == 0)
            item->shape = DEVS_EMPTY;
    bool needs_point = strcmp(tag, YAML_FLOAT_TAG) == 0 && devs_is_whole_part(text, strlen(text));
    item->text = needs_point ? devs_format(self->arena, "%s.0", text) : devs_copy_text(self->arena, text);
    return item->text && (item->quoted || devs_check_plain_scalar(item, self->arena->error));
}

static bool read_entry(reader *self, devs_item *parent, size_t depth)
{
    devs_entry entry = {.origin = at_line(self, self->event.start_mark.line)};
    const devs_item *key = NULL;
    if (parent->shape == DEVS_MAPPING) {
        key = read_item(self, depth);
        if (!key || !advance(self))
            return false;
        if (!key->text)
            return DEVS_REFUSE(self->arena->error, entry.origin, "a key must be plain text");
        entry.key = key->text;
    }

    entry.item = read_item(self, depth);
    if (!entry.item || (key && !devs_check_entry(parent, key, entry.item, self->arena->error)))
        return false;

    parent->weight += entry.item->weight;
    parent->bytes += entry.item->bytes + (entry.key ? strlen(entry.key) : 0);
    if (parent->height <= entry.item->height)
        parent->height = entry.item->height + 1;
    if (parent->weight > MOST_ITEMS || parent->height > DEEPEST)
        return DEVS_REFUSE(
            self->arena->error, entry.origin,
            "with its aliases expanded, the document passes the limit of %d items or %d levels", MOST_ITEMS,
            DEEPEST);
    if (parent->bytes > LARGEST_FILE)
        return DEVS_REFUSE(self->arena->error, entry.origin,
                           "with its aliases expanded, the document passes the limit of 256 MiB");
    return DEVS_APPEND(self->arena, &parent->entries, entry);
}

static int compare_entries(const void *left, const void *right)
{
    const devs_entry *a = *(const devs_entry *const *)left;
    const devs_entry *b = *(const devs_entry *const *)right;
    int order = strcmp(a->key, b->key);
    return order ? order : DEVS_COMPARE(a, b);
}

/* Fills `sorted` with the entries, by key and then by position. */
static bool sort_entries(reader *self, const devs_entries *entries)
{
    self->sorted.count = 0;
    for (size_t i = 0; i < entries->count; i++)
        if (!DEVS_APPEND(self->arena, &self->sorted, &entries->items[i]))
            return false;
    DEVS_SORT(&self->sorted, compare_entries);
    return true;
}

static bool check_keys_differ(reader *self, const devs_entries *entries)
{
    if (!sort_entries(self, entries))
        return false;

    for (size_t i = 1; i < self->sorted.count; i++) {
        const devs_entry *first = self->sorted.items[i - 1];
        const devs_entry *second = self->sorted.items[i];
        if (strcmp(first->key, second->key) == 0)
            return DEVS_REFUSE(self->arena->error, second->origin,
                               "duplicate key \"%s\"; it is first given on line %u", second->key,
                               first->origin.line);
    }
    return true;
}

static bool gather(reader *self, const devs_item *source, devs_entries *gathered)
{
    if (source->shape != DEVS_MAPPING)
        return DEVS_REFUSE(self->arena->error, source->origin, "only mappings can be merged with <<");

    /* Unlike an alias, a merge takes memory. A file that is itself long may merge more. */
    self->merged += source->entries.count;
    if (self->merged > MOST_MERGED + self->length)
        return DEVS_REFUSE(self->arena->error, at_line(self, self->event.start_mark.line),
                           "merge keys copy more than the limit of %d entries", MOST_MERGED);

    for (size_t i = 0; i < source->entries.count; i++)
        if (strcmp(source->entries.items[i].key, "<<") != 0 &&
            !DEVS_APPEND(self->arena, gathered, source->entries.items[i]))
            return false;
    return true;
}

/* Removes duplicate keys. Each key keeps its first position, but an entry at or after `own` overrides its
 * value. */
static bool drop_repeats(reader *self, devs_entries *entries, size_t own)
{
    if (!sort_entries(self, entries))
        return false;

    devs_entry *first = NULL;
    for (size_t i = 0; i < self->sorted.count; i++) {
        devs_entry *entry = &entries->items[self->sorted.items[i] - entries->items];
        if (!first || strcmp(first->key, entry->key) != 0) {
            first = entry;
            continue;
        }
        if (entry >= entries->items + own)
            *first = *entry;
        entry->item = NULL;
    }

    entries->count = 0;
    for (size_t i = 0; i < self->sorted.count; i++)
        if (entries->items[i].item)
            entries->items[entries->count++] = entries->items[i];
    return true;
}

/* Applies a merge key, `<<: *anchor`. Merged keys come first, and the mapping's own values win. */
static bool merge(reader *self, devs_item *mapping)
{
    const devs_item *sources = devs_find_item(mapping, "<<");
    if (!sources)
        return true;

    devs_entries merged = {0};
    bool listed = sources->shape == DEVS_SEQUENCE;
    for (size_t i = 0; i < (listed ? sources->entries.count : 1); i++)
        if (!gather(self, listed ? sources->entries.items[i].item : sources, &merged))
            return false;

    size_t own = merged.count;
    if (!gather(self, mapping, &merged) || !drop_repeats(self, &merged, own))
        return false;
    mapping->entries = merged;
    return true;
}

static bool read_collection(reader *self, devs_item *item, size_t depth)
{
    if (depth >= DEEPEST)
        return DEVS_REFUSE(self->arena->error, item->origin,
                           "the document is nested deeper than the limit of %d levels", DEEPEST);

    item->shape = self->event.type == YAML_MAPPING_START_EVENT ? DEVS_MAPPING : DEVS_SEQUENCE;
    while (advance(self)) {
        if (self->event.type == YAML_SEQUENCE_END_EVENT)
            return devs_check_commas_in_list(item, self->arena->error);
        if (self->event.type == YAML_MAPPING_END_EVENT)
            return check_keys_differ(self, &item->entries) && merge(self, item);
        if (!read_entry(self, item, depth + 1))
            break;
    }
    return false;
}

static const devs_item *follow_alias(const reader *self)
{
    const char *name = (const char *)self->event.data.alias.anchor;
    size_t position = devs_index_find(&self->anchor_index, DEVS_NAMES(&self->anchors, name), name);
    if (position != DEVS_NOT_FOUND)
        return self->anchors.items[position].item;

    devs_error_set(self->arena->error, DEVS_INVALID, at_line(self, self->event.start_mark.line),
                   "*%s refers to no anchor that is complete above it", name);
    return NULL;
}

static bool add_anchor(reader *self, anchor named)
{
    return DEVS_APPEND(self->arena, &self->anchors, named) &&
           devs_index_update(self->arena, &self->anchor_index, DEVS_NAMES(&self->anchors, name));
}

static const char *anchor_name(const yaml_event_t *event)
{
    if (event->type == YAML_SCALAR_EVENT)
        return (const char *)event->data.scalar.anchor;
    if (event->type == YAML_MAPPING_START_EVENT)
        return (const char *)event->data.mapping_start.anchor;
    return (const char *)event->data.sequence_start.anchor;
}

/* Reads the item that starts at the current event, and stops at its last event. */
static const devs_item *read_item(reader *self, size_t depth)
{
    if (self->event.type == YAML_ALIAS_EVENT)
        return follow_alias(self);

    const char *name = anchor_name(&self->event);
    devs_item *item = DEVS_NEW(self->arena, devs_item, 1);
    anchor named = {name ? devs_copy_text(self->arena, name) : NULL, item};
    if (!item || (name && !named.name))
        return NULL;

    item->origin = at_line(self, self->event.start_mark.line);
    item->weight = 1;
    item->is_joined = self->event.start_mark.line == self->last_end.line &&
                      self->event.start_mark.column == self->last_end.column + 1;
    bool read =
        self->event.type == YAML_SCALAR_EVENT ? read_scalar(self, item) : read_collection(self, item, depth);
    return read && (!named.name || add_anchor(self, named)) ? item : NULL;
}

/* Reads the one document that is not empty. A stray `---` at either end makes an empty one. */
static const devs_item *read_stream(reader *self)
{
    const devs_item *document = devs_item_from_value(self->arena, devs_nothing(), at_line(self, 0));
    while (document && advance(self)) {
        if (self->event.type == YAML_STREAM_END_EVENT)
            return document;
        if (self->event.type != YAML_DOCUMENT_START_EVENT)
            continue;

        const devs_item *item = advance(self) ? read_item(self, 0) : NULL;
        if (item && item->shape != DEVS_EMPTY && document->shape != DEVS_EMPTY) {
            devs_error_set(self->arena->error, DEVS_INVALID, item->origin,
                           "a second document starts here; a file holds one");
            break;
        }
        if (!item || item->shape != DEVS_EMPTY)
            document = item;
    }
    return NULL;
}

static bool is_json(const char *text)
{
    json_t *json = json_loads(text, JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, NULL);
    bool is_valid = json != NULL;
    json_decref(json);
    return is_valid;
}

/* The code point of a \u escape in valid JSON, or 0 for another escape. */
static unsigned long code_at(const char *escape)
{
    char digits[5] = "";
    return escape[1] == 'u' ? strtoul(memcpy(digits, escape + 2, 4), NULL, 16) : 0;
}

/* JSON escapes a character beyond U+FFFF as two halves, which libyaml refuses. */
static const char *join_surrogates(devs_arena *arena, const char *text)
{
    if (!(strstr(text, "\\ud") || strstr(text, "\\uD")) || !is_json(text))
        return text;

    devs_buffer joined = {.arena = arena};
    for (const char *escape = NULL; (escape = strchr(text, '\\'));) {
        bool is_pair = (code_at(escape) & 0xFC00) == 0xD800;
        devs_write(&joined, text, (size_t)(escape - text) + (is_pair ? 0 : 2));
        if (is_pair)
            devs_write_format(&joined, "\\U%08lX",
                              0x10000 + ((code_at(escape) & 0x3FF) << 10 | (code_at(escape + 6) & 0x3FF)));
        text = escape + (is_pair ? 12 : 2);
    }
    devs_write_text(&joined, text);
    return devs_buffer_text(&joined);
}

static const devs_item *parse(reader *self, const char *text)
{
    self->text = join_surrogates(self->arena, text);
    self->length = strlen(self->text);
    self->tabbed_item = devs_find_tabbed_item(self->text);
    if (!yaml_parser_initialize(&self->parser)) {
        devs_error_set(self->arena->error, DEVS_FAILED, DEVS_NOWHERE, "out of memory");
        return NULL;
    }
    yaml_parser_set_input_string(&self->parser, (const unsigned char *)self->text, self->length);

    const devs_item *document = read_stream(self);
    yaml_event_delete(&self->event);
    yaml_parser_delete(&self->parser);
    return document;
}

const devs_item *devs_parse_document(devs_arena *arena, const char *text, devs_origin origin)
{
    return parse(&(reader){.arena = arena, .origin = origin}, text);
}

const devs_item *devs_load_document(devs_arena *arena, const char *file)
{
    return devs_load_document_as(arena, file, file);
}

const devs_item *devs_load_document_as(devs_arena *arena, const char *file, const char *name)
{
    devs_arena scratch = {.error = arena->error};
    devs_buffer content = {.arena = &scratch};
    const char *source = devs_copy_text(arena, name);

    const char *text = NULL;
    if (source && devs_read_file(file, LARGEST_FILE >> 20, DEVS_NOWHERE, &content))
        text = devs_decode_source_text(&scratch,
                                       &(devs_data){source, devs_buffer_text(&content), content.count});

    reader self = {.arena = arena, .origin.source = source, .counts_lines = true};
    const devs_item *document = text ? parse(&self, text) : NULL;
    devs_arena_release(&scratch);
    return document;
}
