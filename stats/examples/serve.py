"""Serves keyed BLAKE2s, cut to 64 bits, to `--exec`. Put your own hash in `hash_key`.

hashaudit audit --exec 'python3 serve.py' --effort 10^7
"""

import hashlib
import sys


def hash_key(key: bytes, seed: int) -> int:
    digest = hashlib.blake2s(key, key=seed.to_bytes(8, "little"), digest_size=8).digest()
    return int.from_bytes(digest, "little")


while line := sys.stdin.readline():
    seeds = [int(seed) for seed in line.split()]
    keys = [bytes.fromhex(key) for key in sys.stdin.readline().strip().split(",")]
    print(" ".join([str(hash_key(key, seed)) for seed in seeds for key in keys]), flush=True)
