#!/usr/bin/env bash
# Installs the last commit in each way that docs/install.md describes, outside the checkout, and runs it.
set -euo pipefail
repository="$(cd "$(dirname "$0")/.." && pwd)"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
unset VIRTUAL_ENV CONDA_PREFIX

git clone --quiet "$repository" "$scratch/clone"
mkdir "$scratch/project"
printf 'import collections\n' > "$scratch/project/good.py"
printf 'import only_in_the_venv\n' > "$scratch/project/uses_venv.py"
printf 'x = = 1\n' > "$scratch/project/bad.py"

# expect STATUS TEXT COMMAND...: in the project, the command ends with STATUS and prints TEXT.
expect() {
  local wanted="$1" text="$2" status=0 output
  shift 2
  output="$(cd "$scratch/project" && "$@" 2>&1)" || status=$?
  if [ "$status" != "$wanted" ] || [[ "$output" != *"$text"* ]]; then
    printf '%s\nended with status %s, not %s with "%s":\n%s\n' "$*" "$status" "$wanted" "$text" "$output" >&2
    exit 1
  fi
}

expect_working() {
  expect 0 "no errors" "$@" check good.py
  expect 1 "error[syntax-error]" "$@" check bad.py
}

npm_install() {
  mkdir "$1"
  (cd "$1" && echo '{"type": "module"}' > package.json && npm install --silent --no-audit --no-fund "$2")
}

echo "The wheel, from a clone without node_modules"
python3 -m venv "$scratch/venv"
bin="$scratch/venv/bin"
"$bin/pip" wheel --quiet --disable-pip-version-check --no-deps --wheel-dir "$scratch" "$scratch/clone/python"
"$bin/pip" install --quiet --disable-pip-version-check "$scratch"/classwise-*.whl
"$bin/python" - << 'END'
from importlib.metadata import distribution
wheel = distribution("classwise")
assert wheel.read_text("licenses/LICENSE") and wheel.metadata["License-File"] and wheel.metadata["Description"]
END
touch "$("$bin/python" -c 'import site; print(site.getsitepackages()[0])')/only_in_the_venv.py"
expect_working env PATH=/nowhere "$bin/classwise"
expect_working env PATH=/nowhere "$bin/python" -m classwise
expect 0 "no errors" env PATH=/nowhere "$bin/classwise" check uses_venv.py

echo "The npm tarball, and its API"
(cd "$scratch/clone" && npm pack --silent --pack-destination "$scratch" > /dev/null)
npm_install "$scratch/tarball" "$scratch"/classwise-*.tgz
expect_working "$scratch/tarball/node_modules/.bin/classwise"
cp "$repository/tests/support/api-example.mts" "$scratch/tarball/"
(cd "$scratch/tarball" && "$repository/node_modules/.bin/tsc" --strict --module nodenext --target es2022 api-example.mts)
expect 0 "draft.py:1 syntax-error" node "$scratch/tarball/api-example.mjs"

echo "A git URL"
npm_install "$scratch/git" "git+file://$scratch/clone"
expect_working "$scratch/git/node_modules/.bin/classwise"

echo "The pre-commit hook"
"$bin/pip" install --quiet --disable-pip-version-check pre-commit
(cd "$scratch/project" && git init --quiet && git add .)
expect 1 "error[syntax-error]" env PRE_COMMIT_HOME="$scratch/hooks" "$bin/pre-commit" try-repo "$scratch/clone" --all-files

echo "All installs work"
