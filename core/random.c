#include "core/random.h"

#include <string.h>

static const uint64_t GOLDEN_RATIO = 0x9E3779B97F4A7C15U;

/* The output function of SplitMix64: a bijection in which every bit affects every other. */
static uint64_t mix(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

static uint64_t absorb(uint64_t key, uint64_t word)
{
    return mix(key + GOLDEN_RATIO + word);
}

/* The final NUL is absorbed too, so that "ab", "c" and "a", "bc" differ. */
static uint64_t absorb_text(uint64_t key, const char *text)
{
    do
        key = absorb(key, (unsigned char)*text);
    while (*text++);
    return key;
}

void devs_stream_init(devs_stream *stream, uint64_t seed, uint64_t replication, const char *path,
                      const char *name)
{
    uint64_t key = absorb_text(absorb_text(absorb(absorb(0, seed), replication), path), name);
    for (uint64_t i = 0; i < 4; i++)
        stream->state[i] = absorb(key, i * GOLDEN_RATIO);
}

static uint64_t rotate(uint64_t bits, unsigned count)
{
    return bits << count | bits >> (64 - count);
}

uint64_t devs_stream_next(devs_stream *stream)
{
    uint64_t a = stream->state[0];
    uint64_t b = stream->state[1];
    uint64_t c = stream->state[2];
    uint64_t d = stream->state[3];
    stream->state[0] = a ^ b ^ d;
    stream->state[1] = a ^ b ^ c;
    stream->state[2] = a ^ c ^ b << 17;
    stream->state[3] = rotate(b ^ d, 45);
    return rotate(a + d, 23) + a;
}

/* With x = 2^k * m and m near 1, log x = k log 2 + 2 atanh s, where s = (m - 1) / (m + 1). */
double devs_log(double x)
{
    const uint64_t sqrt_half = 0x3FE6A09E667F3BCDU;
    const double log_2 = 0.6931471805599453;

    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    int64_t k = (int64_t)(bits - sqrt_half) >> 52;
    bits -= (uint64_t)k << 52;
    double m = 0;
    memcpy(&m, &bits, sizeof m);

    /* |s| < 0.172, so the series is exhausted at s^21. Pairs of terms shorten the dependency chain. */
    double s = (m - 1) / (m + 1);
    double s2 = s * s;
    double s4 = s2 * s2;
    double s8 = s4 * s4;
    double low = (2.0 / 3 + 2.0 / 5 * s2) + (2.0 / 7 + 2.0 / 9 * s2) * s4;
    double middle = (2.0 / 11 + 2.0 / 13 * s2) + (2.0 / 15 + 2.0 / 17 * s2) * s4;
    double high = 2.0 / 19 + 2.0 / 21 * s2;
    double tail = s2 * (low + (middle + high * s8) * s8);

    /* 2s = f - sf with f = m - 1, which is exact: rounding errors then touch only the small part. */
    double f = m - 1;
    return (double)k * log_2 + (f - s * (f - tail));
}

/* In [0, 1). A model whose stream could not be made has already failed, and draws zeros. */
static double fraction(devs_stream *stream)
{
    return stream ? (double)(int64_t)(devs_stream_next(stream) >> 11) * 0x1p-53 : 0;
}

double devs_uniform(devs_stream *stream, double low, double high)
{
    return low + (high - low) * fraction(stream);
}

int64_t devs_uniform_integer(devs_stream *stream, int64_t low, int64_t high)
{
    if (!stream || high <= low)
        return low;

    uint64_t span = (uint64_t)high - (uint64_t)low;
    uint64_t mask = UINT64_MAX >> __builtin_clzll(span);
    uint64_t offset = 0;
    do
        offset = devs_stream_next(stream) & mask;
    while (offset > span);
    return (int64_t)((uint64_t)low + offset);
}

double devs_exponential(devs_stream *stream, double mean)
{
    return mean * (0 - devs_log(1 - fraction(stream)));
}
