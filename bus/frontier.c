#include "bus/frontier.h"

enum { ALL_ALLOWANCES = 256 << 10, LEAST_ALLOWANCE = 8 << 10 };

typedef struct devs_front {
    devs_ticket ticket;
    struct devs_front *blocker;
    struct devs_front *waiters;

    /* In at most one list: another's waiters, or the woken. */
    struct devs_front *next;
    struct devs_front **link;

    size_t charged;
    devs_time mark; /* where it was when it last used up an allowance */
    devs_time hold; /* and the time before that, which every floor must reach */
} devs_front;

bool devs_frontier_init(devs_frontier *frontier, devs_arena *arena, const devs_groups *groups)
{
    size_t share = ALL_ALLOWANCES / groups->count;
    *frontier = (devs_frontier){
        .groups = groups,
        .allowance = share > LEAST_ALLOWANCE ? share : LEAST_ALLOWANCE,
        .fronts = DEVS_NEW(arena, devs_front, groups->count),
        .floors = DEVS_NEW(arena, devs_time, groups->count),
    };
    if (!frontier->fronts || !frontier->floors ||
        !devs_agenda_reserve(arena, &frontier->by_floor, groups->count))
        return false;

    for (uint32_t i = 0; i < groups->count; i++)
        devs_frontier_set_floor(frontier, i, 0);
    return true;
}

/* Takes the front out of its list, and puts it in `list` unless that is NULL. */
static void move(devs_front *front, devs_front **list)
{
    if (front->link) {
        *front->link = front->next;
        if (front->next)
            front->next->link = front->link;
    }

    front->link = list;
    if (list) {
        front->next = *list;
        if (front->next)
            front->next->link = &front->next;
        *list = front;
    }
}

void devs_frontier_set_floor(devs_frontier *frontier, uint32_t group, devs_time floor)
{
    devs_front *front = &frontier->fronts[group];
    while (floor > frontier->floors[group] && front->waiters)
        move(front->waiters, &frontier->woken);

    frontier->floors[group] = floor;
    devs_agenda_set(&frontier->by_floor, &front->ticket, (devs_moment){floor, group});
}

void devs_frontier_charge(devs_frontier *frontier, uint32_t group, size_t bytes, devs_time time)
{
    devs_front *front = &frontier->fronts[group];
    front->charged += bytes;
    if (front->charged >= frontier->allowance) {
        front->charged = 0;
        front->hold = front->mark;
        front->mark = time;
    }
}

devs_time devs_frontier_bound(devs_frontier *frontier, uint32_t group)
{
    devs_front *front = &frontier->fronts[group];
    if (devs_frontier_lowest(frontier) < front->hold) {
        front->blocker = devs_agenda_first(&frontier->by_floor);
        return 0;
    }

    devs_time bound = DEVS_TIME_NEVER;
    for (size_t other = 0; other < frontier->groups->count; other++) {
        devs_time reach =
            devs_time_add(frontier->floors[other], devs_lookahead(frontier->groups, other, group));
        if (reach < bound && other != group) {
            bound = reach;
            front->blocker = &frontier->fronts[other];
        }
    }
    return bound;
}

void devs_frontier_wait(devs_frontier *frontier, uint32_t group)
{
    devs_front *front = &frontier->fronts[group];
    move(front, &front->blocker->waiters);
}

void devs_frontier_wake(devs_frontier *frontier, uint32_t group)
{
    move(&frontier->fronts[group], &frontier->woken);
}

bool devs_frontier_take_woken(devs_frontier *frontier, uint32_t *group)
{
    devs_front *front = frontier->woken;
    if (!front)
        return false;

    move(front, NULL);
    *group = (uint32_t)(front - frontier->fronts);
    return true;
}
