#!/usr/bin/env bash
# Checks the programs in tests/libraries against pinned releases of the libraries that they use.
# It needs a build, and any Python with pip: the packages are only unpacked, never run.
set -euo pipefail
cd "$(dirname "$0")/../tests/libraries"
environment="$(mktemp -d)"
trap 'rm -rf "$environment"' EXIT
printf 'version = 3.13.0\n' > "$environment/pyvenv.cfg"

install() {
  python3 -m pip install --quiet --disable-pip-version-check --root-user-action ignore --no-deps --no-compile --ignore-requires-python \
    --only-binary :all: --python-version 3.13 --target "$environment/lib/python3.13/site-packages" "$@"
}
check() {
  node ../../dist/classwise.cjs check --no-cache --python "$environment" "$@"
}

install -r requirements.txt
check
install django-stubs==5.2.9 django-stubs-ext==6.1.3
check django_models.py
