#include "core/platform/loaded_library.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>

typedef struct search {
    devs_arena *arena;
    const struct link_map *wanted;
    devs_loaded_library *library;
} search;

static int note_object(struct dl_phdr_info *object, size_t size, void *context)
{
    const search *self = context;
    if (object->dlpi_addr != self->wanted->l_addr || strcmp(object->dlpi_name, self->wanted->l_name) != 0)
        return 0;

    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        devs_memory_range range = {object->dlpi_addr + segment->p_vaddr, segment->p_memsz};
        if (segment->p_type == PT_LOAD && (segment->p_flags & PF_W))
            (void)DEVS_APPEND(self->arena, &self->library->writable, range);
        if (segment->p_type == PT_TLS)
            self->library->has_thread_locals = true;
    }
    return 1;
}

bool devs_inspect_library(devs_arena *arena, void *handle, devs_loaded_library *library)
{
    search self = {arena, NULL, library};
    if (dlinfo(handle, RTLD_DI_LINKMAP, &self.wanted) != 0)
        return DEVS_FAIL(arena->error, "cannot inspect a library: %s", dlerror());

    *library = (devs_loaded_library){.path = self.wanted->l_name};
    dl_iterate_phdr(note_object, &self);
    return devs_ok(arena->error);
}
