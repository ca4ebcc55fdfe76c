#!/usr/bin/env bash
# Checks the marked programs in tests/libraries against pinned releases of the libraries that they use, and compares
# classwise with those libraries on generated programs: 100 for each, or as many as the first argument says.
# It needs a build, and Python 3.11 or later with venv.
set -euo pipefail
cd "$(dirname "$0")/../tests/libraries"
count="${1:-100}"
environment="$(mktemp -d)"
trap 'rm -rf "$environment"' EXIT
python3 -m venv "$environment"
python="$environment/bin/python"

install() {
  "$python" -m pip install --quiet --disable-pip-version-check --no-compile "$@"
}
check() {
  node ../../dist/classwise.cjs check --no-cache --python "$environment" "$@"
}
generate() {
  "$python" -B generators/compare.py --count "$count" "$@"
}

install -r requirements.txt
# Only its stubs are read, so it need not suit this Python.
install --no-deps --only-binary :all: --python-version 3.13 --ignore-requires-python numpy==2.5.5 \
  --target "$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')"
check ./*.py shop_site
generate

install --no-deps SQLAlchemy==2.0.59
install --no-deps --ignore-requires-python django-stubs==6.1.3 django-stubs-ext==6.1.3
check sqlalchemy_models.py shop_site
generate django sqlalchemy

install --no-deps Django==4.2.30 django-stubs==5.2.9
check shop_site
generate django
