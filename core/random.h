/* Random streams: xoshiro256++ (Blackman and Vigna, "Scrambled Linear Pseudorandom Number
 * Generators"), seeded from names. Only integer arithmetic and correctly rounded +, -, * and / are
 * used, so the bits never depend on the processor or on libm. */
#ifndef DEVS_CORE_RANDOM_H
#define DEVS_CORE_RANDOM_H

#include <devsbus/random.h>

struct devs_stream {
    uint64_t state[4];
};

void devs_stream_init(devs_stream *stream, uint64_t seed, uint64_t replication, const char *path,
                      const char *name);
uint64_t devs_stream_next(devs_stream *stream);

/* The natural logarithm of a positive normal number, to within two units in the last place. */
double devs_log(double x);

#endif
