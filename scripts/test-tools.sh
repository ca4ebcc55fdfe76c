#!/usr/bin/env bash
# Has the real tools make their environments and editable installs, and requires that the build in dist/ finds them.
# It needs Python 3.11 or later with its headers, and a C compiler.
set -euo pipefail
repository="$(cd "$(dirname "$0")/.." && pwd)"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
unset VIRTUAL_ENV CONDA_PREFIX
node="$(node -p process.execPath)"

python3 -m venv "$scratch/tools"
bin="$scratch/tools/bin"
"$bin/pip" install --quiet --disable-pip-version-check uv==0.13.15
export UV_SYSTEM_CERTS=1 UV_PYTHON="$bin/python" UV_CACHE_DIR="$scratch/uv-cache"
export XDG_CACHE_HOME="$scratch/cache" XDG_DATA_HOME="$scratch/data" XDG_CONFIG_HOME="$scratch/config" XDG_STATE_HOME="$scratch/state"
tool() { "$bin/uv" tool run --quiet "$@"; }

# project NAME: enters a new project that imports a module which only its environment will have.
project() {
  echo "$1"
  mkdir "$scratch/$1" && cd "$scratch/$1"
  printf '[project]\nname = "My_App"\nversion = "1"\nrequires-python = ">=3.10"\n' > pyproject.toml
  echo 'import only_installed' > main.py
}
mark='import site; open(site.getsitepackages()[0] + "/only_installed.py", "w").close()'
check() { "$node" "$repository/dist/classwise.cjs" check --no-cache "$@"; }

project Poetry
printf '[tool.poetry]\npackage-mode = false\n' >> pyproject.toml
tool poetry==2.5.3 run --quiet python -c "$mark"
check

project Pipenv
PIPENV_IGNORE_VIRTUALENVS=1 PIPENV_QUIET=1 tool pipenv==2026.14.2 run python -c "$mark" 2> /dev/null
check

project Hatch
printf '[tool.hatch.envs.default]\nskip-install = true\n' >> pyproject.toml
tool hatch==1.18.2 --quiet run python -c "$mark"
check

project PDM
export PDM_CHECK_UPDATE=0 PDM_VENV_IN_PROJECT=0
tool pdm==2.29.4 use --quiet --first "$bin/python" > /dev/null
tool pdm==2.29.4 venv create --name named "$bin/python" > /dev/null
tool pdm==2.29.4 use --venv named > /dev/null
tool pdm==2.29.4 run python -c "$mark"
check

project UV_PROJECT_ENVIRONMENT
UV_PROJECT_ENVIRONMENT=env "$bin/uv" run --quiet python -c "$mark"
UV_PROJECT_ENVIRONMENT=env check

project uv-run-with
"$bin/uv" build --quiet --out-dir "$scratch" "$repository/python"
"$bin/uv" run --quiet python -c "$mark"
"$bin/uv" run --quiet --with "$scratch"/classwise-*.whl classwise check --no-cache

project editable-installs
mkdir -p ../setuptools/{lib,other,plug} ../meson/src/{built,parts}
echo 'size = 1' | tee ../setuptools/{lib,plug}/__init__.py ../meson/src/{built,parts}/__init__.py > ../meson/src/single.py
echo 'from .. import size' > ../setuptools/other/__init__.py
cat > ../setuptools/pyproject.toml << 'END'
project = { name = "shop", version = "1" }
[tool.setuptools]
packages = ["shop", "shop.extra", "space.plugin"]
package-dir = { shop = "lib", "shop.extra" = "other", "space.plugin" = "plug" }
END
cat > ../meson/pyproject.toml << 'END'
build-system = { requires = ["meson-python"], build-backend = "mesonpy" }
project = { name = "built", version = "1" }
END
cat > ../meson/meson.build << 'END'
project('built', 'c', version: '1')
python = import('python').find_installation(pure: false)
python.install_sources('src/built/__init__.py', subdir: 'built')
python.install_sources('src/single.py')
install_subdir('src/parts', install_dir: python.get_install_dir() / 'built')
python.extension_module('_fast', 'fast.c', subdir: 'built', install: true)
END
cat > ../meson/fast.c << 'END'
#include <Python.h>
static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "_fast"};
PyMODINIT_FUNC PyInit__fast(void) { return PyModule_Create(&module); }
END
cat > main.py << 'END'
import built._fast, built.parts, shop.extra, single, space.plugin
print(built.size + built.parts.size + shop.extra.size + single.size + space.plugin.size)
END
"$bin/uv" venv --quiet
"$bin/uv" pip install --quiet --python .venv meson-python==0.22.1 ninja setuptools
PATH="$PWD/.venv/bin:$PATH" "$bin/uv" pip install --quiet --python .venv --no-build-isolation -e ../setuptools -e ../meson
.venv/bin/python main.py > /dev/null
check

echo "mypy, pyright, ty and pyrefly"
"$bin/uv" venv --quiet "$scratch/checkers"
"$bin/uv" pip install --quiet --python "$scratch/checkers" mypy==2.5.0 ty==1.5.0 pyrefly==1.5.3
(cd "$repository" && CLASSWISE_CHECKERS="$scratch/checkers/bin" npx vitest run tests/adoption/real-checkers.test.ts)

echo IPython
IPYTHONDIR="$scratch/ipython" "$bin/uv" run --quiet --no-project --with ipython==9.19.1 "$repository/tests/adoption/ipython_oracle.py"
