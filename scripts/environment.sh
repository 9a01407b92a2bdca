# Sourced by the launchers: makes .venv when it is missing or pyproject.toml has changed.
# Usage: ensure_environment [EXTRA]

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
venv="$root/.venv"

ensure_environment() {
    local extra=${1:-} wanted
    local stamp="$venv/installed-${extra:-base}"
    # The path is part of the stamp because a moved environment no longer works.
    wanted="$root $(cksum < "$root/pyproject.toml")"
    [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ] && return

    echo "Installing Planner into $venv (this step alone needs the network)..." >&2
    "${PYTHON:-python3}" -m venv "$venv" >&2
    local log
    if ! log=$("$venv/bin/python" -m pip install --quiet -e "$root${extra:+[$extra]}" 2>&1); then
        echo "$log" >&2
        exit 1
    fi
    # pip compiles what it installs, but not an editable checkout.
    "$venv/bin/python" -m compileall -q "$root/planner" >&2
    echo "$wanted" | tee "$stamp" > "$venv/installed-base"
}
