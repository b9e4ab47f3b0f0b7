#!/bin/sh
# Installs what the tests need and pip cannot give: a Chromium and, if it can, Redis.
set -eu
python=$1

has() { command -v "$1" >/dev/null; }

system_install() {
    if has brew; then
        [ "$1" = redis-server ] && brew install redis
    elif has apt-get; then
        sudo=
        [ "$(id -u)" = 0 ] || sudo="sudo -n"
        $sudo apt-get update -qq &&
            $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$1" >/dev/null
    else
        false
    fi
}

if ! has chromium && ! has chromium-browser && ! has google-chrome; then
    # Ubuntu's package is a snap, which Playwright cannot drive.
    { grep -qsx ID=debian /etc/os-release && system_install chromium; } ||
        "$python" -m playwright install --with-deps chromium ||
        "$python" -m playwright install chromium
fi

has redis-server || system_install redis-server ||
    echo "redis-server could not be installed, so the Celery tests cannot run." >&2
