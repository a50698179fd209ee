/* Serves the hash of hash.c to `--exec`.
 *
 *   cc -O2 serve.c hash.c -o serve
 *   hashaudit audit --exec ./serve
 */
#define _POSIX_C_SOURCE 200809L
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

uint64_t hash64(const uint8_t *key, size_t len, uint64_t seed);

static int nibble(char digit) { return digit <= '9' ? digit - '0' : digit - 'a' + 10; }

int main(void) {
    char *seeds = NULL, *keys = NULL;
    size_t seeds_size = 0, keys_size = 0;
    while (getline(&seeds, &seeds_size, stdin) > 0 && getline(&keys, &keys_size, stdin) > 0) {
        uint8_t *key = malloc(keys_size);
        if (!key) return 1;
        for (char *next = seeds; *next != '\n';) {
            uint64_t seed = strtoull(next, &next, 10);
            const char *hex = keys;
            do {
                size_t len = 0;
                for (; *hex != ',' && *hex != '\n'; hex += 2)
                    key[len++] = (uint8_t)(nibble(hex[0]) << 4 | nibble(hex[1]));
                printf("%" PRIu64 " ", hash64(key, len, seed));
            } while (*hex++ == ',');
        }
        putchar('\n');
        fflush(stdout);
        free(key);
    }
    return 0;
}
