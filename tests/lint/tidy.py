"""Runs clang-tidy on all C++ code: tidy.py BUILD_FOLDER [NAME]...

Most of its time goes into Eigen's and the standard library's headers, so the files of one target are checked together,
as one file that includes them all. Names limit it to the targets that contain them. CLANG_TIDY names the program.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def sources_by_target(build: Path) -> dict[str, tuple[list[Path], list[str]]]:
    targets: dict[str, tuple[list[Path], list[str]]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"])
        is_batch = source.parent.name == "Unity"
        joined = [Path(name) for name in re.findall(r'#include "(.*)"', source.read_text())] if is_batch else [source]
        if not (own := [file for file in joined if build not in file.parents]):
            continue
        name = re.findall(r"CMakeFiles/([\w-]+)\.dir", entry["command"])[-1]
        files, flags = targets.setdefault(name, ([], []))
        files += own
        words = shlex.split(entry["command"])
        for before, word in zip(words, words[1:]):
            if word.startswith(("-D", "-I")):
                flags.append(word)
            elif before == "-isystem":
                flags += [before, word]
    return targets


def check(build: Path, name: str, files: list[Path], flags: list[str]) -> bool:
    together = build / "tidy" / f"{name}.cpp"
    together.parent.mkdir(exist_ok=True)
    together.write_text("".join(f'#include "{file}"\n' for file in files))
    program = os.environ.get("CLANG_TIDY", "clang-tidy")
    command = [program, "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(together), "--", "-std=c++20"]
    done = subprocess.run(command + flags, capture_output=True, text=True, check=False)
    print(f"clang-tidy {name}: {len(files)} files" + (f"\n{done.stdout}{done.stderr}" if done.returncode else ""), flush=True)
    return done.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    names = sys.argv[2:]
    targets = sources_by_target(build)
    everything = {file for folder in ("src", "tests") for file in (ROOT / folder).rglob("*.cpp")}
    if unbuilt := sorted(everything - {file for files, _ in targets.values() for file in files}):
        print("no target compiles these, so they cannot be checked:", *unbuilt)
        return 1
    chosen = [name for name in targets if not names or any(part in name for part in names)]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(lambda name: check(build, name, *targets[name]), chosen))) else 1


if __name__ == "__main__":
    sys.exit(main())
