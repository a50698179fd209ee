"""Serves the 32-bit MurmurHash3 of PyPI's mmh3 to `--exec`. It takes a 32-bit seed.

hashaudit audit --exec 'python3 serve_mmh3.py' --bits 32 --effort 10^7
"""

import sys

import mmh3

while line := sys.stdin.readline():
    seeds = [int(seed) % 2**32 for seed in line.split()]
    keys = [bytes.fromhex(key) for key in sys.stdin.readline().strip().split(",")]
    print(" ".join([str(mmh3.hash(key, seed, False)) for seed in seeds for key in keys]), flush=True)
