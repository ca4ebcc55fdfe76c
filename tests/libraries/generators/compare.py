"""Writes seeded programs for each modelled library, runs them on it, and compares classwise's verdicts.

A program is wrong if running it raises. It is reported if classwise gives it an error: a warning is for code that
runs. Use the Python of an environment that has the libraries, and build first.
"""

import argparse
import importlib
import json
import subprocess
import sys
import tempfile
import types
import warnings
from collections import defaultdict
from pathlib import Path

from dice import Dice

LIBRARIES = ["pydantic", "django", "sqlalchemy", "attrs", "msgspec", "pytest", "fastapi"]
# FastAPI raises nothing for this one, so its generator looks for it in the route.
COUNTED_WARNINGS = ["unused-path-parameter"]
COMMAND = Path(__file__).resolve().parents[3] / "dist" / "classwise.cjs"
MOST_MISSED = 0.05
# In a quick run, a few misses are more than that share by chance alone.
FEW = 3


def outcome(generator: types.ModuleType, name: str, source: str) -> str | None:
    """What the program raises, if anything."""
    module = sys.modules[name] = types.ModuleType(name)
    try:
        with generator.running(module) as prepare:
            exec(compile(source, name, "exec", dont_inherit=True), vars(module))  # noqa: S102
            prepare()
            module.use()
    except Exception as error:  # noqa: BLE001
        return f"{type(error).__name__}: {' '.join(str(error).split())[:160]}"
    finally:
        del sys.modules[name]
    return None


def reported_errors(folder: Path) -> dict[str, list[str]]:
    command = ["node", str(COMMAND), "check", "--no-cache", "--python", sys.executable, "--output-format", "json"]
    result = json.loads(subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout)
    if result["failures"]:
        sys.exit(f"classwise failed: {result['failures']}")
    errors = defaultdict(list)
    for found in result["diagnostics"]:
        if found["severity"] == "error" or found["rule"] in COUNTED_WARNINGS:
            program = Path(found["file"]).parts[0].removesuffix(".py")
            errors[program].append(f"{found['line']}: [{found['rule']}] {found['message']}")
    return errors


def run_programs(library: str, seeds: range, folder: Path) -> dict[str, str | None]:
    """Writes them into the folder. A generator with `outcomes` writes a package for each, and runs them itself."""
    generator = importlib.import_module(f"for_{library}")
    programs = {f"program_{seed}": generator.program(Dice(f"{library} {seed}"), seed) for seed in seeds}
    if hasattr(generator, "outcomes"):
        for name, files in programs.items():
            for path, lines in files.items():
                write(folder / name / path, lines)
        return generator.outcomes(folder, list(programs))
    return {name: outcome(generator, name, write(folder / f"{name}.py", lines)) for name, lines in programs.items()}


def write(path: Path, lines: list[str]) -> str:
    source = "\n".join(lines) + "\n"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(source)
    return source


def compare(library: str, seeds: range, folder: Path) -> bool:
    raised = run_programs(library, seeds, folder)
    errors = reported_errors(folder)
    wrong = [name for name, error in raised.items() if error]
    missed = [name for name in wrong if not errors[name]]
    false_alarms = [name for name, error in raised.items() if not error and errors[name]]
    for name in false_alarms:
        print(f"  false alarm in {name}: {errors[name][0]}")
    for name in missed:
        print(f"  missed in {name}: {raised[name]}")
    print(
        f"{library}: {len(seeds)} programs, {len(wrong)} wrong, {len(missed)} missed, {len(false_alarms)} false alarms"
    )
    return not false_alarms and len(missed) <= max(FEW, MOST_MISSED * len(wrong))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("libraries", nargs="*", default=LIBRARIES, help=f"of {', '.join(LIBRARIES)}; all by default")
    parser.add_argument("--count", type=int, default=2000, help="programs for each library")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--keep", type=Path, help="a new folder to leave the programs in")
    options = parser.parse_args()
    if unknown := set(options.libraries) - set(LIBRARIES):
        parser.error(f"no generator for {', '.join(sorted(unknown))}")
    warnings.simplefilter("ignore")
    seeds = range(options.first, options.first + options.count)
    with tempfile.TemporaryDirectory() as scratch:
        verdicts = [compare(one, seeds, (options.keep or Path(scratch)) / one) for one in options.libraries]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
