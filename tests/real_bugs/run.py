#!/usr/bin/env python3
"""Rediscovers known bugs in published maps, and shows that versions with no known bug pass.

A bug counts as found if the shrunk case uses the area named for it, and the version that fixed the bug passes that
case. Cargo cannot link two patch versions of a crate, so each version gets a package of its own under target/.
"""

import argparse
import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
TARGET = HERE / "target"


@dataclass(frozen=True)
class Bug:
    crate: str
    faulty: str
    fixed: str
    area: str
    part: str
    adapter: str
    overflow_checks: bool = True


BUGS = [
    # With overflow checks, the next bug in this list would strike first.
    Bug("hashbrown", "0.1.3", "0.1.4", "tombstones", "basics", "hashbrown", overflow_checks=False),
    Bug("hashbrown", "0.1.6", "0.1.7", "rehash in place", "basics", "hashbrown"),
    Bug("hashbrown", "0.16.1", "0.17.0", "panic in a rehash", "panics", "hashbrown"),
    Bug("heapless", "0.7.17", "0.8.0", "entry", "entry", "heapless_0_7"),
    Bug("heapless", "0.9.3", "0.9.4", "panic in retain", "panics", "heapless"),
    Bug("intmap", "3.0.1", "3.1.0", "entry", "entry", "intmap"),
    Bug("micromap", "0.0.14", "0.0.15", "leak", "basics", "micromap"),
    Bug("hashlink", "0.7.0", "0.8.0", "shrink_to_fit", "shrink_to_fit", "hashlink"),
    Bug("small-map", "0.1.3", "0.1.4", "clone", "clone", "small_map"),
]
CLEAN = [("hashbrown", "0.17.2"), ("heapless", "0.9.4"), ("hashlink", "0.12.3"), ("intmap", "3.1.3")]
# Bugs in current releases: a program in found/ that fails for as long as the bug is there.
FOUND = [("intmap", "3.1.3", "intmap_drain"), ("hashlink", "0.12.3", "hashlink_panic")]

MANIFEST = """\
[package]
name = "{name}"
edition = "2024"

[[bin]]
name = "{name}"
path = {main}

[dependencies]
hashaudit-core = {{ path = {root}, features = ["proptest"] }}
subject = {{ package = "{crate}", version = "={version}" }}

# Generic code takes the settings of the package that instantiates it.
[profile.dev]
debug = false
incremental = false
package.{name}.overflow-checks = {overflow_checks}
package.hashaudit-core.opt-level = 1

[workspace]
"""


def write(path: Path, text: str) -> None:
    """Leaves an unchanged file alone, so that Cargo does not rebuild."""
    if not path.exists() or path.read_text() != text:
        path.write_text(text)


def build(crate: str, version: str, main: Path, files: dict[str, str], overflow_checks: bool = True) -> Path:
    name = f"{main.stem}-{crate}-{version}".replace(".", "_")
    package = TARGET / "packages" / name
    package.mkdir(parents=True, exist_ok=True)
    paths = {"main": json.dumps(str(main)), "root": json.dumps(str(ROOT))}
    checks = str(overflow_checks).lower()
    manifest = MANIFEST.format(name=name, crate=crate, version=version, overflow_checks=checks, **paths)
    for file, text in {"Cargo.toml": manifest, **files}.items():
        write(package / file, text)
    if not (package / "Cargo.lock").exists():
        shutil.copy(ROOT / "Cargo.lock", package)
    built = subprocess.run(["cargo", "build", "--target-dir", TARGET], cwd=package, capture_output=True, text=True)
    if built.returncode != 0:
        sys.exit(f"cannot build {crate} {version}:\n{built.stderr}")
    return TARGET / "debug" / name


def checker(crate: str, version: str, adapter: str, cases: list[str], overflow_checks: bool = True) -> Path:
    files = {"adapter.rs": (HERE / "adapters" / f"{adapter}.rs").read_text(), "cases.rs": f"vec![{', '.join(cases)}]"}
    return build(crate, version, HERE / "driver.rs", files, overflow_checks)


@dataclass(frozen=True)
class Outcome:
    verdict: str
    seconds: float
    steps: str = ""
    what: str = ""
    case: str = ""
    report: str = ""


def run(program: Path, *arguments: str) -> Outcome:
    done = subprocess.run([program, *arguments], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{program.name} ended with status {done.returncode}:\n{done.stderr}")
    line, *details = done.stdout.split("\n---\n")
    verdict, seconds, *summary = line.strip().split("\t")
    return Outcome(verdict, float(seconds), *summary, *details)


def row(*cells: str) -> None:
    print("{:18} {:18} {:9} {:>7} {:>5}  {}".format(*cells).rstrip(), flush=True)


def rediscover(bug: Bug, verbose: bool) -> bool:
    outcome = run(checker(bug.crate, bug.faulty, bug.adapter, [], bug.overflow_checks), "search", bug.part)
    found, what = outcome.verdict == "failed", outcome.what
    if found:
        on_fixed = run(checker(bug.crate, bug.fixed, bug.adapter, [outcome.case], bug.overflow_checks), "replay")
        if on_fixed.verdict != "passed":
            found, what = False, f"{what}, which {bug.fixed} has too"
    verdict = "found" if found else "NOT FOUND"
    row(f"{bug.crate} {bug.faulty}", bug.area, verdict, f"{outcome.seconds:.2f}", outcome.steps, what)
    if verbose or not found:
        print(f"\n{outcome.report}")
    return found


def stays_clean(crate: str, version: str) -> bool:
    outcome = run(checker(crate, version, crate, []), "search", "all")
    clean = outcome.verdict == "passed"
    verdict = "clean" if clean else "FAILED"
    row(f"{crate} {version}", "no known bug", verdict, f"{outcome.seconds:.2f}", outcome.steps, outcome.what)
    if not clean:
        print(f"\n{outcome.report}")
    return clean


def reproduces(crate: str, version: str, name: str) -> bool:
    done = subprocess.run([build(crate, version, HERE / "found" / f"{name}.rs", {})], capture_output=True, text=True)
    fails = done.returncode != 0 and "assertion" in done.stderr
    row(f"{crate} {version}", "new bug", "shown" if fails else "NOT SHOWN", "", "", f"found/{name}.rs")
    return fails


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("crates", nargs="*", metavar="CRATE", help="only these crates")
    parser.add_argument("--verbose", action="store_true", help="print each failure in full")
    options = parser.parse_args()
    known = {bug.crate for bug in BUGS}
    chosen = set(options.crates) or known
    if not chosen <= known:
        parser.error(f"no bug is listed for {', '.join(sorted(chosen - known))}; try {', '.join(sorted(known))}")
    row("version", "area", "verdict", "seconds", "steps", "what failed")
    results = [rediscover(bug, options.verbose) for bug in BUGS if bug.crate in chosen]
    results += [stays_clean(*clean) for clean in CLEAN if clean[0] in chosen]
    results += [reproduces(*found) for found in FOUND if found[0] in chosen]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
