#!/bin/sh
# Starts this machine's nodes, as `launcher start` does. Ctrl-C stops them. Options, such as --quiet,
# go to each node. Set LAUNCHER to the launcher's full path if it is not on PATH.
launcher=${LAUNCHER:-launcher}
cd "$(dirname "$0")" || exit 2
if ! command -v "$launcher" >/dev/null; then
    echo "error: cannot find $launcher; install spanlab, or set LAUNCHER to the launcher's full path" >&2
    exit 2
fi
exec "$launcher" start "$@"
