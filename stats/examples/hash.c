/* A small seeded hash, offered in each signature that `--lib` knows.
 *
 *   cc -O2 -shared -fPIC hash.c -o hash.so
 *   hashaudit audit --lib hash.so --symbol hash64
 *   hashaudit audit --lib hash.so --symbol hash32  --abi smhasher  --bits 32
 *   hashaudit audit --lib hash.so --symbol hash128 --abi smhasher3 --bits 128
 */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static uint64_t mix(uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9u;
    x = (x ^ x >> 27) * 0x94d049bb133111ebu;
    return x ^ x >> 31;
}

/* --abi u64 */
uint64_t hash64(const uint8_t *key, size_t len, uint64_t seed) {
    uint64_t state = mix(mix(seed) + len), word;
    for (; len >= 8; key += 8, len -= 8) {
        memcpy(&word, key, 8);
        state = mix(mix(state ^ word) + seed);
    }
    for (word = 0; len > 0; len--)
        word = word << 8 | key[len - 1];
    return mix(mix(state ^ word) + seed);
}

/* --abi smhasher */
void hash32(const void *key, int len, uint32_t seed, void *out) {
    uint32_t value = (uint32_t)hash64(key, (size_t)len, seed);
    memcpy(out, &value, sizeof value);
}

/* --abi smhasher3 */
void hash128(const void *key, size_t len, uint64_t seed, void *out) {
    uint64_t halves[2] = {hash64(key, len, seed), hash64(key, len, mix(~seed))};
    memcpy(out, halves, sizeof halves);
}
