#include "core/structure/draft.h"

#include <devsbus/structure.h>
#include <string.h>

typedef struct call {
    devs_request_kind kind;
    const char *text;
    const devs_component *component;
    struct call *next;
} call;

struct devs_draft {
    devs_hook among_all;
    devs_hook among_unsent;
    devs_leaf_id id;
    devs_drafts *drafts;
    devs_model *executive;
    bool is_unsent;
    bool is_sent;
    call *calls;
    call **last_call;

    /* The enclosing model, as devs_enclosing gives it to the executive. */
    devs_component enclosing;
    devs_definition definition;
    devs_composition inside;
    devs_components children;

    devs_arena arena;
    devs_error error;
};

/* Turns the calls that one draft has recorded into requests. */
typedef struct writer {
    devs_draft *draft;
    devs_arena *arena;
    devs_requests *requests;
} writer;

static int compare_all(const void *left, const void *right)
{
    return DEVS_COMPARE(((const devs_draft *)left)->id, ((const devs_draft *)right)->id);
}

static int compare_unsent(const void *left, const void *right)
{
    return compare_all(DEVS_OWNER(left, devs_draft, among_unsent),
                       DEVS_OWNER(right, devs_draft, among_unsent));
}

static devs_draft *find(const devs_drafts *drafts, devs_leaf_id id)
{
    devs_draft key;
    key.id = id;
    return devs_ordered_find(&drafts->all, &key, compare_all);
}

static devs_draft *make(devs_drafts *drafts, devs_model *executive, devs_leaf_id id)
{
    devs_draft *draft = DEVS_BORROW(drafts->arena, devs_draft, 0);
    if (!draft)
        return NULL;

    draft->id = id;
    draft->drafts = drafts;
    draft->executive = executive;
    draft->last_call = &draft->calls;
    draft->arena = (devs_arena){.error = &draft->error, .is_small = true};
    draft->inside.draft = draft;
    draft->definition =
        (devs_definition){.arena = &draft->arena, .is_drafted = true, .inside = &draft->inside};
    draft->enclosing =
        (devs_component){.definition = &draft->definition, .path = "", .children = &draft->children};
    devs_ordered_insert(&drafts->all, draft, compare_all);
    return draft;
}

devs_component *devs_enclosing(devs_model *model)
{
    devs_drafts *drafts = model->world->dynamic.drafts;
    if (!model->component->is_executive || !drafts) {
        devs_fail(model, "only an executive may call devs_enclosing; name it under \"executive\" in the "
                         "model that holds it");
        return NULL;
    }

    devs_leaf_id id = devs_id(model->leaf, model->world->dynamic.added);
    devs_draft *draft = find(drafts, id);
    draft = draft ? draft : make(drafts, model, id);
    return draft ? &draft->enclosing : NULL;
}

bool devs_draft_begin_call(devs_draft *draft)
{
    devs_drafts *drafts = draft->drafts;
    if (draft->executive->world->state == DEVS_WORLD_REPORTING) {
        devs_fail(draft->executive, "the structure cannot be changed while reporting");
        return false;
    }
    if (!draft->is_unsent)
        devs_ordered_insert(&drafts->unsent, &draft->among_unsent, compare_unsent);
    draft->is_unsent = true;
    drafts->asked(drafts->context);
    return devs_ok(&draft->error);
}

void devs_draft_record_call(devs_draft *draft, devs_request_kind kind, const char *text,
                            const devs_component *component)
{
    call *added = DEVS_NEW(&draft->arena, call, 1);
    if (added) {
        *added = (call){kind, text, component, NULL};
        *draft->last_call = added;
        draft->last_call = &added->next;
    }
}

static bool put(const writer *self, devs_request request)
{
    request.executive = self->draft->id;
    return request.text && DEVS_APPEND(self->arena, self->requests, request);
}

static bool put_text(const writer *self, devs_request_kind kind, const char *text)
{
    return put(self, (devs_request){.kind = kind, .text = text});
}

/* The last step of the component's path. */
static const char *step_of(const devs_component *component)
{
    return *component->parent->path ? component->path + strlen(component->parent->path) + 1 : component->path;
}

static bool put_leaf(const writer *self, const devs_component *leaf)
{
    devs_drafts *drafts = self->draft->drafts;
    devs_error unknown;
    unknown.status = DEVS_OK;
    unknown.warn = NULL;
    unknown.warnings = NULL;
    const devs_type *type = devs_registry_resolve(drafts->registry, leaf, &unknown);
    if (type)
        return put(self, (devs_request){.kind = DEVS_ADD,
                                        .text = step_of(leaf),
                                        .interface = &type->interface,
                                        .ticket = (uint32_t)drafts->added_leaves.count}) &&
               DEVS_APPEND(drafts->arena, &drafts->added_leaves,
                           ((devs_added_leaf){leaf, self->draft->executive}));
    return !devs_ok(&unknown) && put_text(self, DEVS_FAULT, devs_copy_text(self->arena, unknown.message));
}

static bool put_component(const writer *self, const devs_component *component)
{
    const devs_composition *inside = component->definition->inside;
    if (!inside)
        return put_leaf(self, component);

    bool is_valid = put_text(self, DEVS_OPEN, step_of(component));
    for (size_t i = 0; is_valid && i < component->children->count; i++)
        is_valid = put_component(self, component->children->items[i]);
    for (size_t i = 0; is_valid && i < inside->couplings.count; i++)
        is_valid = put_text(self, DEVS_COUPLE, inside->couplings.items[i].text);
    return is_valid && put_text(self, DEVS_CLOSE, inside->executive.key ? inside->executive.key : "");
}

static bool put_calls(const writer *self)
{
    devs_draft *draft = self->draft;
    for (const call *next = draft->calls; next; next = next->next)
        if (!(next->component ? put_component(self, next->component)
                              : put_text(self, next->kind, next->text)))
            return false;

    draft->calls = NULL;
    draft->last_call = &draft->calls;
    return devs_ok(&draft->error) || put_text(self, DEVS_FAULT, draft->error.message);
}

bool devs_drafts_take(devs_drafts *drafts, devs_arena *arena, devs_requests *requests)
{
    while (drafts->unsent.root) {
        devs_draft *draft = DEVS_OWNER(devs_ordered_first(&drafts->unsent), devs_draft, among_unsent);
        devs_ordered_remove(&drafts->unsent, &draft->among_unsent);
        draft->is_unsent = false;
        if (!put_calls(&(writer){draft, arena, requests}) ||
            (!draft->is_sent && !DEVS_APPEND(drafts->arena, &drafts->sent, draft)))
            return false;
        draft->is_sent = true;
    }
    return true;
}

void devs_drafts_settle(devs_drafts *drafts)
{
    for (size_t i = 0; i < drafts->sent.count; i++) {
        devs_draft *draft = drafts->sent.items[i];
        draft->is_sent = false;
        if (draft->is_unsent)
            continue;
        draft->children = (devs_components){0};
        devs_arena_reset(&draft->arena);
    }
    drafts->sent.count = drafts->added_leaves.count = 0;
}

static void discard(devs_drafts *drafts, devs_draft *draft)
{
    if (draft->is_unsent)
        devs_ordered_remove(&drafts->unsent, &draft->among_unsent);
    devs_ordered_remove(&drafts->all, draft);
    devs_arena_release(&draft->arena);
    devs_give_back(drafts->arena, draft);
}

void devs_drafts_forget(devs_drafts *drafts, devs_leaf_id id)
{
    devs_draft *draft = find(drafts, id);
    if (draft)
        discard(drafts, draft);
}

void devs_drafts_close(devs_drafts *drafts)
{
    drafts->sent.count = drafts->added_leaves.count = 0;
    while (drafts->all.root)
        discard(drafts, (devs_draft *)drafts->all.root);
}
