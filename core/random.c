#include "core/random.h"

#include "core/compiler.h"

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

/* In [0, 1), from the top 53 bits. */
static double fraction_of(uint64_t bits)
{
    return (double)(int64_t)(bits >> 11) * 0x1p-53;
}

/* A model whose stream could not be made has already failed, and draws zeros. */
static double fraction(devs_stream *stream)
{
    return stream ? fraction_of(devs_stream_next(stream)) : 0;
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

/* The ziggurat of Marsaglia and Tsang ("The Ziggurat Method for Generating Random Variables") covers
 * the density with layers of equal area. Layer i is `width` wide, and rises from its `height` to the
 * next one's. The first has the tail beyond TAIL_START folded into its width. */
enum { LAYERS = 256 };
static const double TAIL_START = 7.69711747013105;
static const double TAIL_HEIGHT = 0.0004541343538414966;

static struct {
    double width;
    double height;
} layers[LAYERS + 1];

/* It needs only our own logarithm, so the table has the same bits everywhere. It never changes again. */
__attribute__((constructor)) static void build_ziggurat(void)
{
    const double area = (TAIL_START + 1) * TAIL_HEIGHT;
    layers[0].width = TAIL_START + 1;
    layers[1].width = TAIL_START;
    layers[1].height = TAIL_HEIGHT;
    for (size_t i = 2; i < LAYERS; i++) {
        layers[i].height = layers[i - 1].height + area / layers[i - 1].width;
        layers[i].width = 0 - devs_log(layers[i].height);
    }
    layers[LAYERS].height = 1;
}

static double standard_exponential(devs_stream *stream);

/* For the one point in 45 that is not under the layer above. The tail has no memory. */
DEVS_COLD static double settle_edge(devs_stream *stream, size_t layer, double x)
{
    if (layer == 0)
        return TAIL_START + standard_exponential(stream);
    double y = devs_uniform(stream, layers[layer].height, layers[layer + 1].height);
    return x < 0 - devs_log(y) ? x : standard_exponential(stream);
}

static double standard_exponential(devs_stream *stream)
{
    uint64_t bits = devs_stream_next(stream);
    size_t layer = bits % LAYERS;
    double x = fraction_of(bits) * layers[layer].width;
    return DEVS_RARELY(x >= layers[layer + 1].width) ? settle_edge(stream, layer, x) : x;
}

double devs_exponential(devs_stream *stream, double mean)
{
    return stream ? mean * standard_exponential(stream) : 0;
}
