#!/usr/bin/env bash
# Tests the playground in headless Chromium. Without one on PATH or in $CHROMIUM, it installs Debian's.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ -z "${CHROMIUM:-}" ] && ! command -v chromium chromium-browser google-chrome >/dev/null; then
  as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq chromium
fi
npm ci --ignore-scripts
npm test
