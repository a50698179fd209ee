#!/usr/bin/env bash
# Compares the CPU time of whole audits: each family typed as a formula, against the built-in one.
# Usage: formula_speed.sh [HASHAUDIT [EFFORT]]
set -euo pipefail
hashaudit=${1:-hashaudit} effort=${2:-standard} TIMEFORMAT=%U

seconds() {
    { time "$hashaudit" audit "$@" --effort "$effort" --seed 1 --threads 1 >/dev/null 2>&3; } 3>&2 2>&1
}

# compare LABEL 'shared options' 'built-in subject' FORMULA 'its options'
# shellcheck disable=SC2086
compare() {
    local built_in formula
    built_in=$(seconds $3 $2)
    formula=$(seconds --formula "$4" $5 $2)
    awk "BEGIN { printf \"%-32s built-in %5.1f s   formula %5.1f s   ratio %.1f\n\", \"$1\", $built_in, $formula, $formula / $built_in }"
}

line='--domain 0..p --param a=1..p --param b=0..p'
compare 'multiply-shift' '--buckets 1024 --claim universal:2' multiply-shift \
    '(2*a+1)*x % 2**64 >> 54' '--domain 0..2^64 --param a=0..2^63'
for m in 1024 1000; do
    compare "carter-wegman, 2^61-1, m = $m" "--buckets $m" 'carter-wegman --set p=2^61-1' \
        '(a*x + b) % p % m' "--const p=2^61-1 $line"
done
compare 'carter-wegman, 2^89-1, m = 1024' '--buckets 1024' carter-wegman \
    '(a*x + b) % p % m' "--const p=2^89-1 ${line/0..p/0..2^64}"
